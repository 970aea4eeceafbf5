<script setup lang="ts">
import { computed, nextTick, ref, useTemplateRef } from 'vue';
import {
  ACCURACY_RANGE,
  DEFAULT_ACCURACY,
  UNMETERED_LOAD,
  type Accuracy,
} from '../../../engine/estimation/accuracy.ts';
import type { SiteChannel } from '../../../engine/measurements/channels.ts';
import { faultAt } from '../../client/client.ts';
import { FormField, PanelCard } from '../../components/index.ts';
import { t } from '../../locales/meters.ts';
import { nameOfLabel } from './channels.ts';
import ChannelSearch from './ChannelSearch.vue';
import { useChannels } from './useChannels.ts';

const KINDS = [
  'voltage',
  'gridKw',
  'gridKvar',
  'kw',
  'kvar',
  'flowKw',
  'flowKvar',
  'amps',
  'loadKw',
  'loadKvar',
  UNMETERED_LOAD,
] as const;

interface Field {
  key: string;
  label: string;
  isVoltage: boolean;
  /** What holds while the field is empty. */
  otherwise: number;
}

defineProps<{ error: unknown }>();
const accuracy = defineModel<Accuracy>({ required: true });

const channels = useChannels();
const grid = useTemplateRef<HTMLElement>('grid');
const meters = computed(() => channels.value.filter((channel) => channel.accuracy));
const singleLabels = ref(Object.keys(accuracy.value).filter((key) => !KINDS.some((kind) => kind === key)));

const defaultOf = (kind: string): number =>
  DEFAULT_ACCURACY[kind === UNMETERED_LOAD ? kind : kind === 'voltage' ? 'pu' : 'share'];

const fields = computed((): Field[] => [
  ...KINDS.map((key) => ({ key, label: t(key), isVoltage: key === 'voltage', otherwise: defaultOf(key) })),
  ...singleLabels.value.map((key) => {
    const [kind] = key.split(':');
    const otherwise = accuracy.value[kind] ?? defaultOf(kind);
    return { key, label: nameOfLabel(channels.value, key), isVoltage: kind === 'voltage', otherwise };
  }),
]);

/** The best meters are of class 0.1, and a load with no meter is never known to within 1%. */
const usualOf = ({ key, isVoltage }: Field): [number, number] =>
  isVoltage ? [0.0005, 0.05] : [key === UNMETERED_LOAD ? 1 : 0.1, 100];

const perStored = ({ isVoltage }: Field): number => (isVoltage ? 1 : 100);
const tidy = (value: number): number => Number(value.toPrecision(10));
const shown = (field: Field, value: number | undefined): number | undefined => value && tidy(value * perStored(field));

function set(field: Field, value: number | undefined): void {
  const others = Object.entries(accuracy.value).filter(([key]) => key !== field.key);
  const own = value === undefined ? [] : [[field.key, tidy(value / perStored(field))]];
  accuracy.value = Object.fromEntries([...others, ...own]);
}

async function add({ label }: SiteChannel): Promise<void> {
  const placeOf = (): number => fields.value.findIndex(({ key }) => key === label);
  if (placeOf() < 0) singleLabels.value.push(label);
  await nextTick();
  grid.value?.querySelectorAll('input')[placeOf()].focus();
}
</script>

<template>
  <PanelCard :title="t('accuracy')">
    <p class="muted">{{ t('accuracyHint') }}</p>
    <div ref="grid" class="form-grid">
      <FormField
        v-for="field in fields"
        :key="field.key"
        type="number"
        :label="field.label"
        :unit="field.isVoltage ? 'pu' : '%'"
        :min="shown(field, ACCURACY_RANGE.min)"
        :max="shown(field, ACCURACY_RANGE.max)"
        :usual="usualOf(field)"
        :placeholder="shown(field, field.otherwise)"
        :error="faultAt(error, 'accuracy', field.key)"
        :model-value="shown(field, accuracy[field.key])"
        @update:model-value="set(field, $event)"
      />
    </div>
    <ChannelSearch :label="t('findMeter')" :channels="meters" @pick="add" />
  </PanelCard>
</template>
