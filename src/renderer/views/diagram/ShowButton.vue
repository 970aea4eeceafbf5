<script setup lang="ts">
import { AppIcon } from '../../components/index.ts';
import type { Selection } from './marks.ts';

defineProps<{ label: string; at?: Selection; onGo?: (to: Selection) => void }>();
</script>

<template>
  <button v-if="at && onGo" type="button" class="quiet small" :aria-label="label" :title="label" @click="onGo(at)">
    <AppIcon name="target" />
  </button>
</template>
