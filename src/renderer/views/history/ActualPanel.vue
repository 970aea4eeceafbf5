<script setup lang="ts">
import { computed } from 'vue';
import { useQuery } from '../../client/useQuery.ts';
import type { Series } from '../../components/charts/series.ts';
import TimeChart from '../../components/charts/TimeChart.vue';
import { QueryBlock, TimeCursor } from '../../components/index.ts';
import { slotsOf } from '../../components/plan/periods.ts';
import ActualTotals from '../../components/schedule/ActualTotals.vue';
import { solvedPu } from '../../format.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/history.ts';
import { t as schedules } from '../../locales/schedules.ts';
import { useCursor, useSites } from '../../stores/index.ts';

const sites = useSites();
const cursor = useCursor();
const day = useQuery('history.actual', () => ({ siteId: sites.id, day: cursor.day }), [
  'schedules',
  'measurements',
  'profiles',
]);

const planned = computed(() => slotsOf(day.data?.planned ?? [], 15));

function pairOf(key: 'gridKw' | 'minVoltagePu'): Series[] {
  const shown = (value: number): number | undefined => (key === 'gridKw' ? value : solvedPu(value));
  const actual = new Map(day.data?.periods.map((period) => [period.timeMs, shown(period[key])]));
  const label = t(day.data?.periods.some(({ isEstimated }) => isEstimated) ? 'actualEstimated' : 'actual');
  return [
    {
      label: t('planned'),
      colour: 'muted',
      type: 'step',
      dashed: true,
      values: planned.value.periods.map((period) => shown(period[key])),
    },
    { label, colour: 'accent', values: planned.value.timesMs.map((timeMs) => actual.get(timeMs)) },
  ];
}

const grid = computed(() => pairOf('gridKw'));
const voltage = computed(() => pairOf('minVoltagePu'));
</script>

<template>
  <QueryBlock v-slot="{ data }" :query="day">
    <ActualTotals :day="data" />
    <template v-if="data?.totals">
      <TimeCursor :times-ms="planned.timesMs" />
      <div class="columns">
        <TimeChart :title="common('gridPower')" unit="kW" :times-ms="planned.timesMs" :series="grid" />
        <TimeChart
          :title="schedules('minVoltagePu')"
          unit="pu"
          :digits="3"
          :times-ms="planned.timesMs"
          :series="voltage"
        />
      </div>
    </template>
  </QueryBlock>
</template>
