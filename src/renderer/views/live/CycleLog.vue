<script setup lang="ts">
import { computed } from 'vue';
import type { LiveStatus } from '../../../main/service/live/status.ts';
import { DataTable, PanelCard, StatusBadge, type Column } from '../../components/index.ts';
import { dayOf, formatDateTime, formatPercent } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/live.ts';
import { t as schedules } from '../../locales/schedules.ts';

defineProps<{ runs: LiveStatus['runs'] }>();

const columns = computed<Column<LiveStatus['runs'][number]>[]>(() => [
  { label: common('time'), text: ({ createdMs }) => formatDateTime(createdMs) },
  { label: t('deviation'), numeric: true, text: ({ deviation }) => formatPercent(deviation, 1) },
  { key: 'result', label: t('result'), wrap: true, sortBy: ({ outcome }) => outcome },
  { key: 'schedule', label: common('status'), sortBy: ({ state }) => state && schedules(state) },
]);
</script>

<template>
  <PanelCard :title="t('log')">
    <DataTable :caption="t('log')" :columns :rows="runs" :empty="t('logEmpty')" :max-height="320">
      <template #result="{ row }">
        <StatusBadge v-if="row.outcome === 'failed'" tone="warning">{{ t('failed') }}</StatusBadge>
        {{ say(row.summary) }}
      </template>
      <template #schedule="{ row }">
        <RouterLink
          v-if="row.scheduleId && row.state"
          :to="{ path: '/dispatch', query: { day: dayOf(row.timeMs), schedule: row.scheduleId } }"
        >
          {{ schedules(row.state) }}
        </RouterLink>
      </template>
    </DataTable>
  </PanelCard>
</template>
