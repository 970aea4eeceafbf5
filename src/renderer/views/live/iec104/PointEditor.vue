<script setup lang="ts">
import { computed, ref, shallowRef, useTemplateRef, watch } from 'vue';
import type { ChannelUnit } from '../../../../engine/measurements/quantities.ts';
import { saveDownload, type Upload } from '../../../client/files.ts';
import { useAction } from '../../../client/useAction.ts';
import { AppIcon, ErrorState, FilePicker } from '../../../components/index.ts';
import { language } from '../../../i18n.ts';
import { t } from '../../../locales/iec104.ts';
import { useSites } from '../../../stores/index.ts';
import PointImport from './PointImport.vue';
import { rowFaults, type PointField, type PointRow, type RowFault } from './pointRows.ts';
import PointTable from './PointTable.vue';

const props = defineProps<{
  role: 'link' | 'station';
  nameOf: (label: string) => string;
  unitsOf?: (label: string) => ChannelUnit[];
  /** What the service found. */
  refusals: RowFault[];
  failed?: number[];
  readingLabel?: string;
}>();
/** The index is one past the last for a new point. */
defineEmits<{ choose: [index: number] }>();
defineSlots<{ actions?: () => unknown; reading?: (point: { index: number }) => unknown }>();
const rows = defineModel<PointRow[]>({ required: true });

const sites = useSites();
const exporting = useAction('points.export');
const table = useTemplateRef('table');
const file = shallowRef<Upload>();
const isMissed = ref(false);

const ownFaults = computed(() => rowFaults(rows.value, props.unitsOf !== undefined));
const faults = computed(() => [...ownFaults.value, ...props.refusals]);

const reveal = (index: number, field: PointField): void => void table.value?.reveal(index, field);

watch(
  () => props.refusals.at(0),
  (first) => first && reveal(first.index, first.field),
);

/** Takes the operator to the first point that is wrong. */
function isValid({ mayBeEmpty = false } = {}): boolean {
  const first = ownFaults.value.at(0);
  if (first) reveal(first.index, first.field);
  isMissed.value = !rows.value.length && !mayBeEmpty;
  return !first && !isMissed.value;
}

async function download(): Promise<void> {
  if (!isValid({ mayBeEmpty: true })) return;
  const points = rows.value.length ? rows.value : undefined;
  saveDownload(
    await exporting.run({ siteId: sites.id, role: props.role, points, format: 'xlsx', language: language() }),
  );
}

function take(imported: PointRow[]): void {
  rows.value = imported;
  file.value = undefined;
  void table.value?.showAll().then(() => isValid({ mayBeEmpty: true }));
}

defineExpose({ isValid, reveal });
</script>

<template>
  <PointTable
    ref="table"
    v-model="rows"
    :name-of
    :units-of
    :faults
    :failed
    :reading-label
    @choose="$emit('choose', $event)"
  >
    <template #actions>
      <slot name="actions" />
      <button type="button" @click="$emit('choose', rows.length)">{{ t('addPoint') }}</button>
      <FilePicker compact :label="t('import')" accept=".csv,.tsv,.txt,.xlsx,.xls" @pick="file = $event[0]" />
      <button type="button" :disabled="exporting.isRunning" :aria-busy="exporting.isRunning" @click="download">
        <AppIcon name="download" />{{ t(rows.length ? 'export' : 'template') }}
      </button>
    </template>
    <template #reading="{ index }"><slot name="reading" :index /></template>
  </PointTable>
  <p v-if="isMissed && !rows.length" class="alarm-text" role="alert">{{ t('needsPoints') }}</p>
  <ErrorState :error="exporting.error" />
  <!-- The dialog has a form of its own, which must not stand inside the one that holds this list. -->
  <Teleport to="body">
    <PointImport v-if="file" :file :role :rows :name-of :units-of @close="file = undefined" @take="take" />
  </Teleport>
</template>
