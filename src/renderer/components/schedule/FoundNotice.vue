<script setup lang="ts">
import { computed } from 'vue';
import { sentences } from '../../i18n.ts';
import { t } from '../../locales/found.ts';
import { NoticeBar } from '../index.ts';
import { feederAsFound, trialsIn } from './found.ts';
import type { ScheduleDetail } from './useDayVersions.ts';

const props = defineProps<{ detail: ScheduleDetail }>();

const lines = computed(() => {
  const { site, found, schedule } = props.detail;
  return found ? [sentences(...feederAsFound(site, found)), ...trialsIn(schedule.periods, found)] : [];
});
</script>

<template>
  <NoticeBar v-if="detail.found" :tone="detail.found.unfedBuses.length ? 'warning' : 'info'" :title="t('title')">
    <p v-for="(line, at) in lines" :key="at">{{ line }}</p>
  </NoticeBar>
</template>
