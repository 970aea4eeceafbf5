<script setup lang="ts">
import { computed } from 'vue';
import type { Schedule } from '../../../engine/dispatch/schedule.ts';
import { formatWithUnit } from '../../format.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/plan.ts';
import { NoticeBar } from '../index.ts';
import ViolationList from '../plan/ViolationList.vue';
import EnergyShort from './EnergyShort.vue';
import FallbackNotice from './FallbackNotice.vue';
import UnmetPins from './UnmetPins.vue';

const props = defineProps<{
  schedule: Schedule;
  /** Newer figures stand beside it, with the shortfall among them. */
  isWeighed?: boolean;
}>();

const remarks = computed(() => props.schedule.deviceNotes?.filter(({ shortKwh }) => !shortKwh) ?? []);
</script>

<template>
  <NoticeBar v-if="schedule.status === 'violated'" tone="alarm" :title="t(isWeighed ? 'brokenAsMade' : 'limitsBroken')">
    <ViolationList :violations="schedule.violations ?? []" />
  </NoticeBar>
  <FallbackNotice :fallbacks="schedule.fallbacks" />
  <UnmetPins :unmet="schedule.unmetPins" />
  <EnergyShort :notes="schedule.deviceNotes" />
  <NoticeBar v-if="remarks.length" tone="info">
    <p v-for="({ noteText }, at) in remarks" :key="at">{{ say(noteText) }}</p>
  </NoticeBar>
  <NoticeBar v-if="!isWeighed && (schedule.shortfallKwh ?? 0) >= 0.5" tone="warning">
    {{ t('endsShort', { energy: formatWithUnit(schedule.shortfallKwh, 'kWh') }) }}
  </NoticeBar>
</template>
