<script setup lang="ts">
import { computed } from 'vue';
import type { OutputOf } from '../../../main/service/protocol.ts';
import { useQuery } from '../../client/useQuery.ts';
import { formatNumber, formatPercent } from '../../format.ts';
import { t } from '../../locales/accuracy.ts';
import { common } from '../../locales/common.ts';
import { useSites } from '../../stores/index.ts';
import { EmptyState, PanelCard, QueryBlock, type Column } from '../index.ts';
import AccuracyCards from './AccuracyCards.vue';

type Accuracy = OutputOf<'forecasts.accuracy'>;

const { toDay, days = 30 } = defineProps<{ toDay: string; days?: number }>();

const sites = useSites();
const query = useQuery('forecasts.accuracy', () => ({ siteId: sites.id, toDay, days }), ['forecasts']);

const columns = computed<Column<Accuracy['scores'][number]>[]>(() => [
  { label: t('series'), text: ({ kind }) => common(kind) },
  { label: t('samples'), numeric: true, text: ({ samples }) => formatNumber(samples) },
  { label: t('nextHour'), numeric: true, text: ({ mae }) => formatPercent(mae, 2) },
  { label: t('dayAhead'), numeric: true, text: ({ dayAheadMae }) => formatPercent(dayAheadMae, 2) },
  { label: t('coverage'), numeric: true, text: ({ coverage }) => formatPercent(coverage) },
]);
</script>

<template>
  <QueryBlock v-slot="{ data }" :query>
    <AccuracyCards
      v-if="data.scores.length"
      :title="t('title')"
      :note="t('span', { count: days, day: toDay })"
      :chart-title="t('byDay')"
      :columns
      :accuracy="data"
    />
    <PanelCard v-else :title="t('title')" :note="t('span', { count: days, day: toDay })">
      <EmptyState :title="t('empty')" :advice="t('emptyAdvice')" />
    </PanelCard>
  </QueryBlock>
</template>
