<script setup lang="ts">
import type { Preview, PreviewChart } from '../../../engine/formats/series/preview.ts';
import type { Series } from '../../components/charts/series.ts';
import TimeChart from '../../components/charts/TimeChart.vue';
import { NoticeBar, PanelCard } from '../../components/index.ts';
import { siteLocale } from '../../format.ts';
import { listOf, say } from '../../i18n.ts';
import { t } from '../../locales/series.ts';
import { seriesLabel, withoutFlags } from './wording.ts';

const props = defineProps<{ result: NonNullable<Preview['result']> }>();

const MOST_LISTED = 12;

const titleOf = (at: number): string =>
  t(props.result.charts.length === 1 ? 'preview' : at === 0 ? 'firstDays' : 'wholeSpan');
const listed = (items: string[]): string[] =>
  items.length > MOST_LISTED ? [...items.slice(0, MOST_LISTED), '…'] : items;

const seriesOf = ({ series }: PreviewChart): Series[] =>
  series.flatMap(({ name, kind, values, isFilled }, at) => {
    const rightUnit = kind === 'price' ? `${siteLocale.value.currency}/kWh` : undefined;
    const dashed = series.findIndex((other) => other.kind === kind) < at;
    const line: Series = { label: seriesLabel({ name }), colour: kind, values, rightUnit, dashed };
    const filled = values.map((value, i) => (isFilled[i] ? value : null));
    const marks: Series = {
      label: t('filled', { name: line.label }),
      colour: 'alarm',
      type: 'points',
      values: filled,
      rightUnit,
    };
    return isFilled.includes(true) ? [line, marks] : [line];
  });
</script>

<template>
  <NoticeBar v-if="result.incompleteDays.length" tone="warning">
    {{ t('incompleteDays', { count: result.incompleteDays.length, days: listOf(listed(result.incompleteDays)) }) }}
  </NoticeBar>
  <div :class="result.charts.length > 1 ? 'columns' : 'stack'">
    <TimeChart
      v-for="(chart, at) in result.charts"
      :key="at"
      :title="titleOf(at)"
      :note="chart.stepMinutes > 60 ? t('means', { hours: chart.stepMinutes / 60 }) : undefined"
      unit="pu"
      :digits="3"
      :min="0"
      :times-ms="chart.timesMs"
      :series="seriesOf(chart)"
      hide-cursor
    />
  </div>
  <PanelCard v-if="result.notes.length" :title="t('notes')">
    <ul class="plain-list">
      <li v-for="(note, at) in result.notes" :key="at">{{ withoutFlags(say(note)) }}</li>
    </ul>
  </PanelCard>
</template>
