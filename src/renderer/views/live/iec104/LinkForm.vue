<script setup lang="ts">
import { computed, nextTick, onMounted, reactive, shallowRef, useTemplateRef, watch } from 'vue';
import { halfWidth } from '../../../../engine/common/typed/characters.ts';
import { findChannel, type SiteChannel } from '../../../../engine/measurements/channels.ts';
import type { LiveSettings } from '../../../../main/service/live/settings.ts';
import { faultAt } from '../../../client/client.ts';
import { useAction } from '../../../client/useAction.ts';
import { ErrorState, FormField, ModalDialog } from '../../../components/index.ts';
import { common } from '../../../locales/common.ts';
import { t } from '../../../locales/iec104.ts';
import { t as live } from '../../../locales/live.ts';
import { t as meters } from '../../../locales/meters.ts';
import { useSites } from '../../../stores/index.ts';
import { nameOfLabel, usualUnitOf } from '../channels.ts';
import ChannelSearch from '../ChannelSearch.vue';
import { useChannels } from '../useChannels.ts';
import { useConfigure } from '../useConfigure.ts';
import { NEW_LINK, TIMERS } from './linkDefaults.ts';
import PointEditor from './PointEditor.vue';
import { freeAddress, rowOf, type PointRow } from './pointRows.ts';
import { refusalsOf } from './refusals.ts';
import TagZoneField from './TagZoneField.vue';
import { isUsable, type LinkTest } from './tested.ts';
import TestReading from './TestReading.vue';
import TestResult from './TestResult.vue';

/** `index` is one past the last for a new link. */
const props = defineProps<{ settings: LiveSettings; index: number }>();
const emit = defineEmits<{ close: []; saved: [] }>();

const sites = useSites();
const channels = useChannels();
const { saving, save } = useConfigure();
const testing = useAction('live.testIec104', { isDisposable: true });
const form = useTemplateRef<HTMLFormElement>('form');
const editor = useTemplateRef('editor');

const { points, timeZone = '', ...stored } = props.settings.iec104.at(props.index) ?? NEW_LINK;
const fields = reactive({ ...stored, timeZone });
const rows = shallowRef(points.map(rowOf));
/** With the rows that it is of. Points that are added later leave it standing. */
const tested = shallowRef<{ result: LinkTest; rows: PointRow[] }>();
const choosing = shallowRef<{ index: number; address?: string }>();

const link = computed(() => ({
  ...fields,
  host: halfWidth(fields.host),
  timeZone: fields.timeZone || undefined,
  points: rows.value,
}));
const error = computed(() => saving.error ?? testing.error);
const refusals = computed(() => refusalsOf(error.value, props.index));
/** A test that broke off says nothing of the points that had not come. */
const readings = computed(() => {
  const { result, rows = [] } = tested.value ?? {};
  const all = rows.map((row, at) => [row, result?.points[at]] as const);
  return new Map(all.filter(([, reading]) => reading || !result?.fault));
});
const failed = shallowRef<number[]>();
const unmapped = computed(() => {
  const others = [
    ...rows.value.filter((_, index) => index !== choosing.value?.index),
    ...props.settings.iec104.toSpliced(props.index, 1).flatMap(({ points }) => points),
  ];
  const mapped = new Set(others.map(({ channel }) => findChannel(channels.value, channel)));
  return channels.value.filter((channel) => !mapped.has(channel));
});

const nameOf = (label: string): string => nameOfLabel(channels.value, label);
const unitsOf = (label: string): SiteChannel['units'] => findChannel(channels.value, label)?.units ?? [];

watch(link, () => (saving.error = testing.error = undefined));
watch(fields, () => (tested.value = failed.value = undefined));
watch(
  () => rows.value.length,
  () => tested.value && noteFailures(),
);
onMounted(() => form.value?.querySelector('input')?.focus());

function noteFailures(): void {
  failed.value = rows.value.flatMap((row, index) =>
    readings.value.has(row) && !isUsable(readings.value.get(row)) ? index : [],
  );
}

async function choose(channel: SiteChannel): Promise<void> {
  const { index = rows.value.length, address = freeAddress(rows.value) } = choosing.value ?? {};
  const row = rows.value.at(index);
  const chosen = { channel: channel.label, unit: usualUnitOf(channel) };
  if (!row) rows.value = [...rows.value, { address, scale: 1, offset: 0, ...chosen }];
  else if (row.channel !== channel.label) rows.value = rows.value.with(index, { ...row, ...chosen });
  choosing.value = undefined;
  await nextTick();
  if (!row) editor.value?.reveal(index, 'address');
}

async function test(): Promise<void> {
  if (!form.value?.reportValidity() || !editor.value?.isValid({ mayBeEmpty: true })) return;
  const asked = link.value;
  const askedFields = JSON.stringify(fields);
  tested.value = failed.value = saving.error = undefined;
  const result = await testing.run({ siteId: sites.id, link: asked });
  if (!result || askedFields !== JSON.stringify(fields)) return;
  tested.value = { result, rows: asked.points };
  noteFailures();
}

async function submit(): Promise<void> {
  if (!editor.value?.isValid()) return;
  const links = props.settings.iec104;
  const iec104 = [...links.slice(0, props.index), link.value, ...links.slice(props.index + 1)];
  await save({ iec104, ...(links.length === 0 && { readsIec104: true }) });
  if (!saving.error) emit('saved');
}

const unfold = ({ currentTarget }: Event): void => void ((currentTarget as HTMLDetailsElement).open = true);
</script>

<template>
  <form ref="form" class="stack" @submit.prevent="submit">
    <div class="form-grid">
      <FormField v-model="fields.host" :label="t('host')" :error="faultAt(error, 'host')" required maxlength="253" />
      <FormField v-model="fields.port" :label="t('port')" required :whole="[1, 65535]" />
      <FormField v-model="fields.commonAddress" :label="t('commonAddress')" required :whole="[0, 65535]" />
      <TagZoneField v-model="fields.timeZone" :error />
    </div>
    <details @invalid.capture="unfold">
      <summary>{{ t('timers') }}</summary>
      <div class="stack">
        <p class="muted">{{ t('timersHint') }}</p>
        <div class="form-grid timers">
          <FormField
            v-for="key in ['k', 'w'] as const"
            :key
            v-model="fields[key]"
            :label="t(key)"
            :unit="t('frames')"
            :error="faultAt(error, key)"
            required
            :whole="[1, 32767]"
          />
          <FormField
            v-for="(max, key) in TIMERS"
            :key
            v-model="fields[key]"
            type="number"
            :label="t(key)"
            :unit="live('seconds')"
            :error="faultAt(error, key)"
            required
            :min="0.1"
            :max
          />
          <FormField
            v-model="fields.interrogationSeconds"
            :label="t('interrogationSeconds')"
            :unit="live('seconds')"
            required
            :whole="[1, 900]"
          />
        </div>
      </div>
    </details>
    <PointEditor
      ref="editor"
      v-model="rows"
      role="link"
      :name-of
      :units-of
      :refusals
      :failed
      :reading-label="readings.size ? t('reading') : undefined"
      @choose="choosing = { index: $event }"
    >
      <template #reading="{ index: at }">
        <TestReading
          v-if="readings.has(rows[at])"
          :reading="readings.get(rows[at])"
          :channel="findChannel(channels, rows[at].channel)"
        />
      </template>
    </PointEditor>
    <TestResult
      v-if="tested"
      :result="tested.result"
      :rows
      :is-whole="rows.every((row) => readings.has(row))"
      @add="choosing = { index: rows.length, address: String($event) }"
    />
    <ErrorState :error />
    <div class="row">
      <button type="button" :disabled="testing.isRunning" :aria-busy="testing.isRunning" @click="test">
        {{ t('test') }}
      </button>
      <button type="button" class="push" @click="emit('close')">{{ common('cancel') }}</button>
      <button class="primary" :disabled="saving.isRunning">{{ t('saveLink') }}</button>
    </div>
  </form>
  <ModalDialog v-if="choosing" :title="meters('choose')" wide @close="choosing = undefined">
    <ChannelSearch :label="meters('find')" :channels="unmapped" suggests @pick="choose" />
  </ModalDialog>
</template>

<style scoped>
.timers {
  grid-template-columns: repeat(auto-fill, minmax(230px, 1fr));
}
</style>
