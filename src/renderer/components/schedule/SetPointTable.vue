<script setup lang="ts">
import { computed, ref } from 'vue';
import type { TimelinePeriod } from '../../../engine/history/timeline.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import type { Device } from '../../../engine/devices/kind.ts';
import type { DeviceType } from '../../../engine/site/form.ts';
import { formatNumber, formatTime, signed } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t as found } from '../../locales/found.ts';
import { t } from '../../locales/plan.ts';
import { DataTable, type Column } from '../index.ts';
import { isPrinting } from '../printing.ts';
import KindFilter from './KindFilter.vue';
import type { ScheduleDetail } from './useDayVersions.ts';

defineOptions({ inheritAttrs: false });

const props = defineProps<{
  detail: ScheduleDetail;
  quantity: 'kw' | 'kvar';
  /** By default, every device that has the quantity. */
  devices?: Device[];
  periods?: TimelinePeriod[];
}>();

const unit = computed(() => (props.quantity === 'kw' ? 'kW' : 'kvar'));
const offered = computed(
  () =>
    props.devices ?? devicesOf(props.detail.site).filter((one) => (props.quantity === 'kw' ? one.hasKw : one.hasKvar)),
);
const chosenKind = ref<DeviceType>();
/** The choice lapses where no device is of that kind, and on paper, where nothing would say that some are left out. */
const kind = computed(() =>
  !isPrinting.value && offered.value.some(({ type }) => type === chosenKind.value) ? chosenKind.value : undefined,
);
const shown = computed(() => offered.value.filter(({ type }) => !kind.value || type === kind.value));

const withTrial = (value: string, trial: number | undefined): string =>
  trial === undefined ? value : found('withTrial', { value, trial: formatNumber(trial) });

function cellOf({ devices, timeMs }: TimelinePeriod, id: string): string {
  const pin = props.detail.pins.find(({ device, fromMs, toMs }) => device === id && fromMs <= timeMs && timeMs < toMs);
  if (pin?.out) return `◆ ${t('out')}`;
  const value = devices[id]?.on === false ? common('off') : formatNumber(devices[id]?.[props.quantity]);
  return pin ? `◆ ${value}` : withTrial(value, devices[id]?.trial?.[props.quantity]);
}

const columns = computed<Column<TimelinePeriod>[]>(() => {
  const numeric = true;
  const grid = {
    label: common('grid'),
    unit: 'kW',
    numeric,
    text: ({ gridKw }: TimelinePeriod) => formatNumber(gridKw),
  };
  const tap = {
    label: common('tap'),
    numeric,
    text: (period: TimelinePeriod) => withTrial(signed(formatNumber(period.tap)), period.trialTap),
  };
  return [
    { label: common('time'), text: ({ timeMs }) => formatTime(timeMs), sortBy: ({ timeMs }) => timeMs },
    ...(props.quantity === 'kw' ? [grid] : props.detail.site.grid.tapChanger ? [tap] : []),
    ...shown.value.map(({ id }) => ({
      label: id,
      unit: unit.value,
      numeric,
      text: (period: TimelinePeriod) => cellOf(period, id),
    })),
  ];
});
</script>

<template>
  <div class="stack set-points">
    <KindFilter :model-value="kind" :devices="offered" @update:model-value="chosenKind = $event" />
    <DataTable
      v-bind="$attrs"
      :caption="t(quantity === 'kw' ? 'activeSetPoints' : 'reactiveSetPoints')"
      :columns
      :rows="periods ?? detail.timeline"
    />
  </div>
</template>

<style scoped>
/* The time stays in view while many devices scroll by. */
.set-points :deep(tr > :first-child) {
  position: sticky;
  left: 0;
}

.set-points :deep(th:first-child) {
  z-index: 2;
}

.set-points :deep(td:first-child) {
  background: var(--surface);
}

.set-points :deep(.current td:first-child) {
  background: var(--accent-soft);
}
</style>
