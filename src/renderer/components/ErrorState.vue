<script setup lang="ts">
import { computed } from 'vue';
import { ServiceError } from '../client/client.ts';
import { UnreachableError } from '../client/transport.ts';
import { say } from '../i18n.ts';
import { common } from '../locales/common.ts';
import NoticeBar from './NoticeBar.vue';

const props = defineProps<{ error: unknown; title?: string; onRetry?: () => void }>();

const MOST_LINES = 8;

const lines = computed(() => {
  const { error } = props;
  if (error instanceof ServiceError) return say(error.failure.message).split('\n');
  if (error instanceof UnreachableError) return [common('unreachable')];
  return [common('unexpected', { detail: error instanceof Error ? error.message : String(error) })];
});
</script>

<template>
  <NoticeBar v-if="error" tone="alarm" :title="title ?? common('failed')">
    <p v-for="(line, at) in lines.slice(0, MOST_LINES)" :key="at">{{ line }}</p>
    <p v-if="lines.length > MOST_LINES">{{ common('moreFaults', { count: lines.length - MOST_LINES }) }}</p>
    <template v-if="onRetry" #actions>
      <button type="button" @click="onRetry()">{{ common('retry') }}</button>
    </template>
  </NoticeBar>
</template>
