<script setup lang="ts">
import type { Schedule } from '../../../engine/dispatch/schedule.ts';
import { formatWithUnit } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/plan.ts';
import { NoticeBar } from '../index.ts';
import ViolationList from '../plan/ViolationList.vue';
import FallbackNotice from './FallbackNotice.vue';
import UnmetPins from './UnmetPins.vue';

defineProps<{
  schedule: Schedule;
  /** Newer figures stand beside it, with the shortfall among them. */
  isWeighed?: boolean;
}>();
</script>

<template>
  <NoticeBar v-if="schedule.status === 'violated'" tone="alarm" :title="t(isWeighed ? 'brokenAsMade' : 'limitsBroken')">
    <ViolationList :violations="schedule.violations ?? []" />
  </NoticeBar>
  <FallbackNotice :fallbacks="schedule.fallbacks" />
  <UnmetPins :unmet="schedule.unmetPins" />
  <NoticeBar v-if="schedule.deviceNotes" tone="info">
    <p v-for="({ noteText }, at) in schedule.deviceNotes" :key="at">{{ say(noteText) }}</p>
  </NoticeBar>
  <NoticeBar v-if="!isWeighed && (schedule.shortfallKwh ?? 0) >= 0.5" tone="warning">
    {{ t('endsShort', { energy: formatWithUnit(schedule.shortfallKwh, 'kWh') }) }}
  </NoticeBar>
</template>
