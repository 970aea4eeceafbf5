<script setup lang="ts">
import type { HandoverNote } from '../../../main/store/handovers.ts';
import { formatDateTime } from '../../format.ts';
import { t } from '../../locales/report.ts';
import { formatShift } from './wording.ts';

defineProps<{ notes: HandoverNote[] }>();
</script>

<template>
  <ul class="plain-list">
    <li v-for="{ id, note, operator, signedMs, shift } in notes" :key="id">
      <p class="note" translate="no">{{ note }}</p>
      <p class="muted">{{ t('signedBy', { operator, time: formatDateTime(signedMs), shift: formatShift(shift) }) }}</p>
    </li>
  </ul>
</template>

<style scoped>
.note {
  overflow-wrap: anywhere;
  white-space: pre-wrap;
}
</style>
