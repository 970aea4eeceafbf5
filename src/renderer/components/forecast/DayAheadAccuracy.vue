<script setup lang="ts">
import { computed } from 'vue';
import type { DayAheadScore } from '../../../main/service/forecasts/scores.ts';
import { useQuery } from '../../client/useQuery.ts';
import { formatNumber, formatPercent } from '../../format.ts';
import { t } from '../../locales/accuracy.ts';
import { common } from '../../locales/common.ts';
import { useSites } from '../../stores/index.ts';
import { ErrorState, type Column } from '../index.ts';
import AccuracyCards from './AccuracyCards.vue';

const { toDay, days = 30 } = defineProps<{ toDay: string; days?: number }>();

const sites = useSites();
const query = useQuery('dayAhead.accuracy', () => ({ siteId: sites.id, toDay, days }), ['forecasts', 'profiles']);

const columns = computed(() => {
  const error = (key: 'mae' | 'uneditedMae' | 'lastWeekMae'): Column<DayAheadScore> => ({
    label: t(key),
    numeric: true,
    text: (score) => formatPercent(score[key], 2),
  });
  const hasEdits = query.data?.scores.some(({ mae, uneditedMae }) => mae !== uneditedMae);
  return [
    { label: t('series'), text: ({ kind }) => common(kind) },
    { label: t('samples'), numeric: true, text: ({ samples }) => formatNumber(samples) },
    error('mae'),
    ...(hasEdits ? [error('uneditedMae')] : []),
    error('lastWeekMae'),
    { label: t('coverage'), numeric: true, text: ({ coverage }) => formatPercent(coverage) },
  ] satisfies Column<DayAheadScore>[];
});
</script>

<template>
  <ErrorState :error="query.error" />
  <AccuracyCards
    v-if="query.data?.scores.length"
    :title="t('fromHistory')"
    :note="t('span', { count: days, day: toDay })"
    :chart-title="t('fromHistoryByDay')"
    :columns
    :accuracy="query.data"
  />
</template>
