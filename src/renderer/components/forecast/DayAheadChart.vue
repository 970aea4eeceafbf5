<script setup lang="ts">
import { computed } from 'vue';
import { sum } from '../../../engine/common/numbers.ts';
import { QUARTER_HOUR_MS } from '../../../engine/common/time.ts';
import { isEdited, withEdits, type ForecastEdits } from '../../../engine/forecast/dayAhead/operatorEdits.ts';
import type { IssuedForecast } from '../../../engine/forecast/dayAhead/origin.ts';
import type { SeriesKind } from '../../../engine/forecast/stream.ts';
import { columnsOf } from '../../../engine/site/columns.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { formatDay } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/dayAhead.ts';
import type { Series } from '../charts/series.ts';
import TimeChart from '../charts/TimeChart.vue';
import { FormField } from '../index.ts';
import { kindsIn } from './kinds.ts';

const props = defineProps<{ site: Site; issued: IssuedForecast; edits: ForecastEdits }>();
const chosen = defineModel<SeriesKind | undefined>('kind', { default: undefined });

const SIMILAR_STYLES = [
  { colour: 'muted' },
  { colour: 'muted', dashed: true },
  { colour: 'price', dashed: true },
] as const;

const kinds = computed(() => kindsIn(props.issued.forecast));
const kind = computed({
  get: () => (kinds.value.find(({ value }) => value === chosen.value) ?? kinds.value[0]).value,
  set: (value) => (chosen.value = value),
});
const timesMs = computed(() => {
  const { startMs, columns } = props.issued.forecast;
  return Object.values(columns)[0].value.map((_, quarter) => startMs + quarter * QUARTER_HOUR_MS);
});

const series = computed((): Series[] => {
  const { forecast, similarDays } = props.issued;
  const own = columnsOf(props.site).filter(({ name }) => forecast.columns[name]?.kind === kind.value);
  const totalKw = (valuesOf: (name: string) => number[]): number[] =>
    timesMs.value.map((_, quarter) => sum(own.map(({ name, nominalKw }) => nominalKw * valuesOf(name)[quarter])));
  const { columns } = withEdits(forecast, similarDays, props.edits);
  const colour = kind.value;
  return [
    ...(isEdited(props.edits)
      ? [{ label: t('edited'), colour: 'accent' as const, values: totalKw((name) => columns[name].value) }]
      : []),
    { label: t('forecast'), colour, values: totalKw((name) => forecast.columns[name].value) },
    { label: t('low'), colour, type: 'edge', values: totalKw((name) => forecast.columns[name].low) },
    { label: t('high'), colour, type: 'range', values: totalKw((name) => forecast.columns[name].high) },
    ...similarDays.map((similar, at) => ({
      label: t('measuredOn', { day: formatDay(similar.day) }),
      values: totalKw((name) => similar.columns[name]),
      ...SIMILAR_STYLES[at % SIMILAR_STYLES.length],
    })),
  ];
});
</script>

<template>
  <TimeChart :title="t('title', { kind: common(kind) })" unit="kW" :times-ms :series :height="170" :min="0" hide-cursor>
    <template #actions>
      <FormField v-if="kinds.length > 1" v-model="kind" :options="kinds" :label="t('series')" hide-label />
    </template>
    <slot />
    <details v-if="issued.forecast.notes.length" :open="issued.forecast.notes.length < 3">
      <summary>{{ t('notes', { count: issued.forecast.notes.length }) }}</summary>
      <ul class="plain-list">
        <li v-for="(note, at) in issued.forecast.notes" :key="at">{{ say(note) }}</li>
      </ul>
    </details>
  </TimeChart>
</template>
