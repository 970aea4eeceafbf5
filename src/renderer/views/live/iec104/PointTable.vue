<script setup lang="ts">
import { computed, nextTick, ref, shallowRef, useTemplateRef, watch } from 'vue';
import type { ChannelUnit } from '../../../../engine/measurements/quantities.ts';
import { AppIcon, DataTable, FormField, type Column } from '../../../components/index.ts';
import { sentences } from '../../../i18n.ts';
import { common } from '../../../locales/common.ts';
import { t } from '../../../locales/iec104.ts';
import { signOf } from '../channels.ts';
import { findRows, otherSpelling, type PointField, type PointRow, type RowFault } from './pointRows.ts';

const PAGE_SIZE = 25;

const props = defineProps<{
  nameOf: (label: string) => string;
  /** Gives each point a scale, an offset and a choice of these units. */
  unitsOf?: (label: string) => ChannelUnit[];
  faults: RowFault[];
  /** The rows that failed a test. */
  failed?: number[];
  /** The heading of the `reading` slot's column. */
  readingLabel?: string;
}>();
defineEmits<{ choose: [index: number] }>();
defineSlots<{ actions: () => unknown; reading: (point: { index: number }) => unknown }>();
const rows = defineModel<PointRow[]>({ required: true });

const root = useTemplateRef<HTMLElement>('root');
const query = ref('');
const onlyAmiss = ref(false);
const current = ref<number>();

const faultAt = computed(() => new Map(props.faults.map((fault) => [`${fault.index}.${fault.field}`, fault.message])));
const amiss = computed(() => new Set([...props.faults.map(({ index }) => index), ...(props.failed ?? [])]));

/** Places in the list. An edit does not search again, or a row would vanish while it is being put right. */
const shown = shallowRef<number[]>([]);
function search(): void {
  current.value = undefined;
  const found = findRows(rows.value, query.value, props.nameOf);
  shown.value = onlyAmiss.value ? found.filter((index) => amiss.value.has(index)) : found;
}
watch([query, onlyAmiss, () => rows.value.length], search, { immediate: true });
watch(
  () => props.failed,
  (failed) => failed && search(),
);

const headingOf = (field: PointField): string => t(field === 'channel' && !props.unitsOf ? 'setPoint' : field);

const columns = computed<Column<number>[]>(() => [
  { label: t('number'), numeric: true, text: (index) => index + 1 },
  ...(['channel', 'address', ...(props.unitsOf ? (['scale', 'offset', 'unit'] as const) : [])] as const).map((key) => ({
    key,
    label: headingOf(key),
    wrap: key === 'channel',
  })),
  ...(props.readingLabel ? [{ key: 'reading', label: props.readingLabel, wrap: true }] : []),
  { key: 'remove', label: common('remove') },
]);

const labelOf = (field: string, index: number): string => t('ofPoint', { field, number: index + 1 });
const unitOptions = (index: number) =>
  (props.unitsOf?.(rows.value[index].channel) ?? []).map((value) => ({ value, label: signOf(value) }));

const cell = <Field extends PointField>(field: Field, index: number) => ({
  label: labelOf(headingOf(field), index),
  hideLabel: true,
  error: faultAt.value.get(`${index}.${field}`),
  'data-field': `${index}.${field}`,
  modelValue: rows.value[index][field],
  'onUpdate:modelValue': (value: PointRow[Field] | undefined) =>
    (rows.value = rows.value.with(index, { ...rows.value[index], [field]: value })),
});

async function showAll(): Promise<void> {
  query.value = '';
  onlyAmiss.value = false;
  current.value = undefined;
  await nextTick();
}

/** Brings a field into view and gives it the focus, whatever the page and the search. */
async function reveal(index: number, field: PointField): Promise<void> {
  await showAll();
  current.value = index;
  await nextTick();
  root.value?.querySelector<HTMLElement>(`[data-field="${index}.${field}"]`)?.focus();
}

defineExpose({ reveal, showAll });
</script>

<template>
  <div ref="root" class="stack points">
    <div class="row">
      <h3>{{ t('pointList') }}</h3>
      <template v-if="rows.length">
        <span class="muted">{{ t('pointCount', { count: rows.length }) }}</span>
        <FormField
          v-model="query"
          type="search"
          :label="t('findPoint')"
          hide-label
          :placeholder="t('findExample')"
          autocomplete="off"
          @keydown.enter.prevent
        />
        <FormField v-if="amiss.size || onlyAmiss" v-model="onlyAmiss" type="checkbox" :label="t('onlyAmiss')" />
      </template>
      <div class="row push"><slot name="actions" /></div>
    </div>
    <DataTable
      :caption="t('pointList')"
      :columns
      :rows="shown"
      :current
      :page-size="PAGE_SIZE"
      :max-height="300"
      :sortable="false"
      :empty="t(rows.length ? 'noMatch' : 'noPoints')"
    >
      <template #channel="{ row: index }">
        <button
          type="button"
          class="channel"
          aria-haspopup="dialog"
          :data-field="`${index}.channel`"
          :aria-label="`${labelOf(headingOf('channel'), index)}: ${nameOf(rows[index].channel)}`"
          @click="$emit('choose', index)"
        >
          {{ nameOf(rows[index].channel) }}<AppIcon name="edit" />
        </button>
        <p v-if="faultAt.has(`${index}.channel`)" class="error alarm-text">{{ faultAt.get(`${index}.channel`) }}</p>
      </template>
      <template #address="{ row: index }">
        <div class="address">
          <FormField :key="index" v-bind="cell('address', index)" maxlength="20" autocomplete="off" />
          <span class="muted reading">{{ otherSpelling(rows[index].address) }}</span>
        </div>
      </template>
      <template #scale="{ row: index }">
        <FormField :key="index" v-bind="cell('scale', index)" type="number" />
      </template>
      <template #offset="{ row: index }">
        <FormField :key="index" v-bind="cell('offset', index)" type="number" placeholder="0" />
      </template>
      <template #unit="{ row: index }">
        <FormField
          v-if="unitOptions(index).length"
          v-bind="cell('unit', index)"
          :model-value="rows[index].unit ?? unitOptions(index)[0].value"
          :options="unitOptions(index)"
        />
      </template>
      <template #reading="{ row: index }"
        ><div class="tested"><slot name="reading" :index /></div
      ></template>
      <template #remove="{ row: index }">
        <button
          type="button"
          class="quiet small"
          :aria-label="labelOf(common('remove'), index)"
          @click="rows = rows.toSpliced(index, 1)"
        >
          <AppIcon name="close" />
        </button>
      </template>
    </DataTable>
    <p v-if="rows.length" class="muted">{{ sentences(t('addressHint'), unitsOf && t('scaleHint')) }}</p>
  </div>
</template>

<style scoped>
.points {
  gap: 8px;
}

.channel {
  justify-content: space-between;
  width: 100%;
  min-width: 12em;
  text-align: start;
  white-space: normal;
}

.address {
  display: flex;
  align-items: baseline;
  gap: 8px;
}

.points :deep(td) {
  vertical-align: baseline;
}

/* A field has no least width of its own, so a long text in another column would squeeze it under its neighbour. */
.points :deep(td .field),
.points :deep(td :is(input, select)) {
  flex: none;
  width: 96px;
}

.points :deep(td .field:has(.note p)) {
  width: 144px;
}

/* The message wraps within the column, and does not widen it. */
.channel + .error {
  width: 0;
  min-width: max(100%, 16em);
}

.tested :deep(*) {
  white-space: normal;
}
</style>
