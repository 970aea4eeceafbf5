<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue';
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import DayAheadAccuracy from '../../components/forecast/DayAheadAccuracy.vue';
import NextHourAccuracy from '../../components/forecast/NextHourAccuracy.vue';
import { DayPicker, PageFrame, TabBar } from '../../components/index.ts';
import { t } from '../../locales/history.ts';
import { shell } from '../../locales/shell.ts';
import { useCursor } from '../../stores/index.ts';
import ActualPanel from './ActualPanel.vue';
import AuditTrail from './AuditTrail.vue';
import BillPanel from './bill/BillPanel.vue';
import CompareSchedules from './CompareSchedules.vue';
import DayList from './DayList.vue';
import VersionList from './VersionList.vue';

const TABS = ['days', 'bill', 'compare', 'accuracy', 'audit'] as const;

const cursor = useCursor();
const tab = ref<(typeof TABS)[number]>('days');
const tabs = computed(() => t.options(...TABS));
const compared = shallowRef<ScheduleSummary>();

function compare(summary: ScheduleSummary): void {
  compared.value = summary;
  tab.value = 'compare';
}
</script>

<template>
  <PageFrame :title="shell('history')">
    <template #actions><DayPicker v-if="tab !== 'compare' && tab !== 'bill'" v-model="cursor.day" /></template>
    <TabBar v-model="tab" :label="t('views')" :tabs @update:model-value="compared = undefined" />
    <div v-if="tab === 'days'" class="days">
      <DayList />
      <div class="stack">
        <VersionList @compare="compare" />
        <ActualPanel />
      </div>
    </div>
    <BillPanel v-else-if="tab === 'bill'" />
    <CompareSchedules v-else-if="tab === 'compare'" :start="compared" />
    <template v-else-if="tab === 'accuracy'">
      <DayAheadAccuracy :to-day="cursor.day" />
      <NextHourAccuracy :to-day="cursor.day" />
    </template>
    <AuditTrail v-else />
  </PageFrame>
</template>

<style scoped>
.days {
  display: grid;
  grid-template-columns: 260px minmax(0, 1fr);
  align-items: start;
  gap: var(--gap);
}

@media (width < 1000px) {
  .days {
    grid-template-columns: minmax(0, 1fr);
  }
}
</style>
