<script setup lang="ts">
import { shallowRef } from 'vue';
import type { ScheduleSummary } from '../../../main/store/schedules.ts';
import { t } from '../../locales/schedules.ts';
import DecisionDialog from './DecisionDialog.vue';

defineProps<{
  summary: ScheduleSummary;
  /** For a screen that does not itself say what approving would do. */
  isWeighed?: boolean;
}>();

// Holds the version that the operator saw, so that one arriving meanwhile is never approved in its place.
const pending = shallowRef<{ summary: ScheduleSummary; verdict: 'approve' | 'reject' }>();
</script>

<template>
  <template v-if="summary.state === 'proposed'">
    <button type="button" @click="pending = { summary, verdict: 'reject' }">{{ t('rejectMenu') }}</button>
    <button
      type="button"
      class="primary"
      :disabled="summary.staleReasons.includes('basis')"
      @click="pending = { summary, verdict: 'approve' }"
    >
      {{ t('approveMenu') }}
    </button>
  </template>
  <DecisionDialog v-if="pending" v-bind="pending" :is-weighed @close="pending = undefined" />
</template>
