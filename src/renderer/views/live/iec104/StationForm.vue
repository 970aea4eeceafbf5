<script setup lang="ts">
import { computed, nextTick, onMounted, reactive, ref, shallowRef, useTemplateRef, watch } from 'vue';
import { orderName } from '../../../../engine/common/orderNames.ts';
import type { StationView } from '../../../../main/service/station/operations.ts';
import { faultAt } from '../../../client/client.ts';
import { useAction } from '../../../client/useAction.ts';
import { ErrorState, FormField, ModalDialog } from '../../../components/index.ts';
import { say } from '../../../i18n.ts';
import { common } from '../../../locales/common.ts';
import { t } from '../../../locales/iec104.ts';
import { usePreferences, useSites } from '../../../stores/index.ts';
import PointEditor from './PointEditor.vue';
import { freeAddress, rowOf, withSetPoints } from './pointRows.ts';
import { refusalsOf } from './refusals.ts';
import TagZoneField from './TagZoneField.vue';

const props = defineProps<{ station: StationView }>();
const emit = defineEmits<{ close: []; saved: [] }>();

const sites = useSites();
const preferences = usePreferences();
const saving = useAction('station.configure');
const form = useTemplateRef<HTMLFormElement>('form');
const editor = useTemplateRef('editor');

const { isOn, port, commonAddress, timeZone = '', points } = props.station.settings;
const fields = reactive({ isOn, port, commonAddress, timeZone });
const rows = shallowRef(points.map(rowOf));
const choosing = ref<{ index: number; channel: string }>();

const nameOf = (label: string): string => say(orderName(label));
const refusals = computed(() => refusalsOf(saving.error));
const lacking = computed(() => {
  const listed = new Set(rows.value.map(({ channel }) => channel));
  return props.station.channels.filter(({ label, isUsual }) => isUsual && !listed.has(label));
});
const options = computed(() =>
  props.station.channels
    .toSorted((a, b) => Number(b.isUsual) - Number(a.isUsual))
    .map(({ label }) => ({ value: label, label: nameOf(label) })),
);

watch([fields, rows], () => (saving.error = undefined));
onMounted(() => form.value?.querySelector<HTMLElement>('input:enabled')?.focus());

function startChoosing(index: number): void {
  choosing.value = {
    index,
    channel: rows.value.at(index)?.channel ?? lacking.value.at(0)?.label ?? options.value[0].value,
  };
}

async function choose({ index, channel }: { index: number; channel: string }): Promise<void> {
  const row = rows.value.at(index);
  rows.value = rows.value.toSpliced(index, 1, { channel, address: row?.address ?? freeAddress(rows.value) });
  choosing.value = undefined;
  await nextTick();
  if (!row) editor.value?.reveal(index, 'address');
}

async function submit(): Promise<void> {
  if (!editor.value?.isValid({ mayBeEmpty: !fields.isOn })) return;
  const settings = {
    ...props.station.settings,
    ...fields,
    ...(!props.station.isLoopback && { port: props.station.settings.port }),
    timeZone: fields.timeZone || undefined,
    points: rows.value.map(({ channel, address }) => ({ channel, address })),
  };
  if (await saving.run({ siteId: sites.id, operator: preferences.operator, settings })) emit('saved');
}
</script>

<template>
  <form ref="form" class="stack" @submit.prevent="submit">
    <div class="form-grid">
      <FormField
        v-model="fields.port"
        :label="t('ownPort')"
        :disabled="!station.isLoopback"
        :hint="station.isLoopback ? undefined : t('portFixed')"
        :error="faultAt(saving.error, 'port')"
        required
        :whole="[0, 65535]"
      />
      <FormField v-model="fields.commonAddress" :label="t('commonAddress')" required :whole="[0, 65534]" />
      <TagZoneField v-model="fields.timeZone" :error="saving.error" />
    </div>
    <PointEditor ref="editor" v-model="rows" role="station" :name-of :refusals @choose="startChoosing">
      <template #actions>
        <button type="button" :disabled="!lacking.length" @click="rows = withSetPoints(rows, lacking)">
          {{ t('fill') }}
        </button>
      </template>
    </PointEditor>
    <p class="muted">{{ t('fillHint') }}</p>
    <ErrorState :error="saving.error" />
    <div class="row">
      <FormField v-model="fields.isOn" type="checkbox" :label="t('isOn')" />
      <button type="button" class="push" @click="emit('close')">{{ common('cancel') }}</button>
      <button class="primary" :disabled="saving.isRunning">{{ common('save') }}</button>
    </div>
  </form>
  <ModalDialog
    v-if="choosing"
    :title="t('chooseSetPoint')"
    :confirm="t('choose')"
    @close="choosing = undefined"
    @submit="choose(choosing)"
  >
    <FormField v-model="choosing.channel" :label="t('setPoint')" :options />
  </ModalDialog>
</template>
