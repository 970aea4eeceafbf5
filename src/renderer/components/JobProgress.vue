<script setup lang="ts">
import { formatPercent } from '../format.ts';
import { common } from '../locales/common.ts';

defineProps<{ label: string; fraction?: number }>();
defineEmits<{ cancel: [] }>();
</script>

<template>
  <div class="row" role="status" aria-busy="true">
    <span>{{ label }}</span>
    <progress :value="fraction ?? 0" :aria-label="label" />
    <span class="muted" aria-hidden="true">{{ formatPercent(fraction ?? 0) }}</span>
    <button type="button" class="small" @click="$emit('cancel')">{{ common('cancel') }}</button>
  </div>
</template>

<style scoped>
progress {
  flex: 1;
  min-width: 120px;
  accent-color: var(--accent);
}
</style>
