<script setup lang="ts">
import { computed } from 'vue';
import type { Walkthrough } from '../../../engine/realtime/walkthrough.ts';
import type { Series } from '../../components/charts/series.ts';
import TimeChart from '../../components/charts/TimeChart.vue';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/replay.ts';

const props = defineProps<{ walk: Walkthrough; total: Walkthrough['totals'][number]; at: number }>();

/** What had been issued by the cursor's time; a later forecast of a quarter-hour replaces an earlier one. */
function issued(part: 'valueKw' | 'lowKw' | 'highKw'): (number | null)[] {
  const values: (number | null)[] = props.walk.timesMs.map(() => null);
  for (const { period, nextHour } of props.walk.steps)
    if (period <= props.at) nextHour[props.total.kind]?.[part].forEach((kw, lead) => (values[period + lead] = kw));
  return values.slice(0, props.walk.timesMs.length);
}

const series = computed<Series[]>(() => {
  const { kind, dayAheadKw, actualKw } = props.total;
  const nextHour: Series[] = [
    { label: t('nextHour'), colour: 'accent', dashed: true, values: issued('valueKw') },
    { label: t('low'), colour: 'grid', values: issued('lowKw') },
    { label: t('high'), colour: 'grid', type: 'band', values: issued('highKw') },
  ];
  return [
    { label: t('actual'), colour: kind, values: actualKw.map((kw, period) => (period <= props.at ? kw : null)) },
    { label: t('dayAheadForecast'), colour: 'muted', dashed: true, values: dayAheadKw },
    ...(props.walk.steps.length ? nextHour : []),
  ];
});
</script>

<template>
  <TimeChart :title="common(total.kind)" unit="kW" :height="150" :times-ms="walk.timesMs" :series />
</template>
