<script setup lang="ts">
import { computed } from 'vue';
import { feedInCapOf } from '../../../engine/dispatch/feedInCap.ts';
import { entryNameOn } from '../../../engine/site/tariff.ts';
import { say } from '../../i18n.ts';
import { t } from '../../locales/plan.ts';
import { NoticeBar } from '../index.ts';
import type { ScheduleDetail } from './useDayVersions.ts';

const props = defineProps<{ detail: ScheduleDetail }>();

const entry = computed(() => entryNameOn(props.detail.site, props.detail.summary.day));
/** From the timeline, since a correction's own note covers only the hours that it solved. */
const cap = computed(() => feedInCapOf(props.detail.site, props.detail.timeline));
</script>

<template>
  <p v-if="entry" class="muted">{{ t('calendarEntry', { name: say(entry) }) }}</p>
  <NoticeBar v-if="cap">{{ say(cap.noteText) }}</NoticeBar>
</template>
