<script setup lang="ts">
import type { Fallback } from '../../../engine/dispatch/schedule.ts';
import { PROOF_WORDS } from '../../../engine/history/proof.ts';
import { say } from '../../i18n.ts';
import { NoticeBar } from '../index.ts';

defineProps<{
  fallbacks?: Fallback[];
  /** Which plan is meant, on a screen with more than one. */
  of?: string;
}>();
</script>

<template>
  <NoticeBar v-if="fallbacks?.length" tone="info" :title="[of, say(PROOF_WORDS.unusual)].filter(Boolean).join(' · ')">
    <p v-for="({ text }, at) in fallbacks" :key="at">{{ say(text) }}</p>
  </NoticeBar>
</template>
