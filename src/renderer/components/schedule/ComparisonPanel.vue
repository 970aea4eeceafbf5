<script setup lang="ts">
import { computed } from 'vue';
import type { DayComparison } from '../../../engine/history/compare.ts';
import type { Weighing } from '../../../engine/history/weigh.ts';
import { formatTime, solvedPu } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/schedules.ts';
import { t as weighing } from '../../locales/weighing.ts';
import type { Series } from '../charts/series.ts';
import TimeChart from '../charts/TimeChart.vue';
import { PanelCard } from '../index.ts';
import DeviceChanges from './DeviceChanges.vue';
import { peakLineOf } from './peak.ts';
import TotalsTable from './TotalsTable.vue';

const props = defineProps<{
  comparison: DayComparison | Weighing;
  labels: Record<'a' | 'b', string>;
  currency: string;
  brief?: boolean;
}>();

const weighed = computed(() => ('basis' in props.comparison ? props.comparison : undefined));
const title = computed(() =>
  weighed.value ? weighing('totalsFrom', { time: formatTime(weighed.value.fromMs) }) : t('totals'),
);
const timesMs = computed(() => props.comparison.rows.map(({ timeMs }) => timeMs));
const pairOf = (key: 'gridKw' | 'minVoltagePu'): Series[] =>
  (['a', 'b'] as const).map((side) => ({
    label: props.labels[side],
    colour: side === 'a' ? 'muted' : 'accent',
    type: 'step',
    dashed: side === 'a',
    values: props.comparison.rows.map((row) => (key === 'gridKw' ? row[side]?.[key] : solvedPu(row[side]?.[key]))),
  }));
const gridSeries = computed(() => [...pairOf('gridKw'), ...peakLineOf(props.comparison)]);
const voltageSeries = computed(() => pairOf('minVoltagePu'));
</script>

<template>
  <div class="columns" :class="{ stacked: brief && comparison.peak }">
    <slot />
    <PanelCard :title="title">
      <TotalsTable
        :totals="comparison.totals"
        :shortfall-kwh="weighed?.shortfallKwh"
        :peak="comparison.peak"
        :caption="title"
        :labels
        :currency
      />
    </PanelCard>
    <DeviceChanges :changes="comparison.changes" :class="{ whole: $slots.default }" />
    <template v-if="!brief">
      <TimeChart :title="common('gridPower')" unit="kW" :times-ms :series="gridSeries" :height="160" />
      <TimeChart :title="t('minVoltagePu')" unit="pu" :digits="3" :times-ms :series="voltageSeries" :height="160" />
    </template>
  </div>
</template>

<style scoped>
/* Half a dialog is too narrow for the totals with the peak's rows. */
.stacked > *,
.whole {
  grid-column: 1 / -1;
  order: 1;
}
</style>
