<script setup lang="ts">
import { computed } from 'vue';
import type { Overview } from '../../../main/service/live/overview.ts';
import { useQuery } from '../../client/useQuery.ts';
import { ErrorState } from '../../components/index.ts';
import PinNotice from '../../components/schedule/PinNotice.vue';
import { formatDay } from '../../format.ts';
import { t } from '../../locales/report.ts';

const props = defineProps<{ overview: Overview }>();

const plans = (['active', 'activeTomorrow'] as const).map((which) =>
  useQuery('schedules.get', () => {
    const summary = props.overview[which];
    return summary ? { scheduleId: summary.id } : undefined;
  }),
);
const pinned = computed(() =>
  plans.flatMap(({ data }) =>
    data && [...data.pins, ...data.tapPins].some(({ toMs }) => toMs > props.overview.nowMs) ? [data] : [],
  ),
);
const error = computed(() => plans.find((plan) => plan.error)?.error);
</script>

<template>
  <div v-for="detail in pinned" :key="detail.summary.id" class="row">
    {{ formatDay(detail.summary.day) }} <PinNotice :detail :after-ms="overview.nowMs" />
  </div>
  <ErrorState v-if="error" :error />
  <template v-else-if="!pinned.length && !plans.some(({ isLoading }) => isLoading)">{{ t('none') }}</template>
</template>
