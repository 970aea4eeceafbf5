<script setup lang="ts">
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/schedules.ts';
import { StatusBadge } from '../index.ts';

defineProps<{ summary: ScheduleSummary }>();

const TONES = { active: 'info', proposed: 'warning', rejected: 'normal', superseded: 'normal' } as const;
</script>

<template>
  <span class="badges">
    <StatusBadge :tone="TONES[summary.state]">{{ t(summary.state) }}</StatusBadge>
    <StatusBadge v-if="summary.status === 'violated'" tone="alarm">{{ common('violated') }}</StatusBadge>
    <StatusBadge v-if="summary.staleReasons.length" tone="warning">{{ t('stale') }}</StatusBadge>
    <StatusBadge v-if="summary.decision?.fallback" tone="warning">
      {{ t(summary.decision.fallback === 'hold' ? 'fallbackHold' : 'fallbackProposal') }}
    </StatusBadge>
    <StatusBadge v-if="summary.forecastOrigin" tone="normal">{{ t('fromHistory') }}</StatusBadge>
    <StatusBadge v-if="summary.isSynthetic" tone="notLive">{{ t('synthetic') }}</StatusBadge>
  </span>
</template>

<style scoped>
.badges {
  display: inline-flex;
  flex-wrap: wrap;
  gap: 4px;
}
</style>
