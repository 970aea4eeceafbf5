<script setup lang="ts" generic="Score extends { kind: SeriesKind; mae: number }">
import { computed } from 'vue';
import type { SeriesKind } from '../../../engine/forecast/stream.ts';
import { t } from '../../locales/accuracy.ts';
import { common } from '../../locales/common.ts';
import type { Series } from '../charts/series.ts';
import SeriesChart from '../charts/SeriesChart.vue';
import { DataTable, PanelCard, type Column } from '../index.ts';

const props = defineProps<{
  title: string;
  note: string;
  chartTitle: string;
  columns: Column<Score>[];
  accuracy: { scores: Score[]; days: { day: string; scores: Score[] }[] };
}>();

const series = computed((): Series[] =>
  props.accuracy.scores.map(({ kind }) => ({
    label: common(kind),
    colour: kind,
    values: props.accuracy.days.map(({ scores }) => {
      const score = scores.find((one) => one.kind === kind);
      return score && 100 * score.mae;
    }),
  })),
);
</script>

<template>
  <div class="columns">
    <PanelCard :title :note>
      <DataTable :caption="title" :columns :rows="accuracy.scores" />
      <p class="muted">{{ t('note') }}</p>
    </PanelCard>
    <SeriesChart
      :title="chartTitle"
      unit="%"
      :digits="2"
      :min="0"
      :x="accuracy.days.map(({ day }) => day)"
      :x-label="common('day')"
      hide-x-label
      :series
    />
  </div>
</template>
