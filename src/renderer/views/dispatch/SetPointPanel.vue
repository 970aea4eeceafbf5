<script setup lang="ts">
import { computed, ref } from 'vue';
import type { TimelinePeriod } from '../../../engine/history/timeline.ts';
import { FormField, PanelCard } from '../../components/index.ts';
import SetPointTable from '../../components/schedule/SetPointTable.vue';
import type { ScheduleDetail } from '../../components/schedule/useDayVersions.ts';
import { t } from '../../locales/dispatch.ts';
import { t as plan } from '../../locales/plan.ts';
import { useCursor } from '../../stores/index.ts';

const props = defineProps<{ detail: ScheduleDetail; period: TimelinePeriod }>();

const cursor = useCursor();
const quantity = ref<'kw' | 'kvar'>('kw');
const options = computed(() => [
  { value: 'kw' as const, label: plan('activeSetPoints') },
  { value: 'kvar' as const, label: plan('reactiveSetPoints') },
]);

function pick(_: unknown, index: number): void {
  cursor.timeMs = props.detail.timeline[index].timeMs;
}
</script>

<template>
  <PanelCard :title="t('setPoints')">
    <template #actions><FormField v-model="quantity" :options :label="t('quantity')" hide-label /></template>
    <SetPointTable
      :detail
      :quantity
      :current="detail.timeline.indexOf(period)"
      max-height="max(300px, 100vh - 446px)"
      @pick="pick"
    />
    <p class="muted">{{ t('signs') }}</p>
  </PanelCard>
</template>
