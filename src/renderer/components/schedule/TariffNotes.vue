<script setup lang="ts">
import { computed } from 'vue';
import { feedInCapOf } from '../../../engine/dispatch/feedInCap.ts';
import { entryInForce } from '../../../engine/series/entryInForce.ts';
import { say } from '../../i18n.ts';
import { NoticeBar } from '../index.ts';
import type { ScheduleDetail } from './useDayVersions.ts';

const props = defineProps<{ detail: ScheduleDetail }>();

const entry = computed(() => entryInForce(props.detail.site, props.detail.schedule));
/** From the timeline, since a correction's own note covers only the hours that it solved. */
const cap = computed(() => feedInCapOf(props.detail.site, props.detail.timeline));
</script>

<template>
  <p v-if="entry" class="muted">{{ say(entry) }}</p>
  <NoticeBar v-if="cap">{{ say(cap.noteText) }}</NoticeBar>
</template>
