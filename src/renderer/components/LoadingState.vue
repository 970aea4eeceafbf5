<script setup lang="ts">
import { common } from '../locales/common.ts';

defineProps<{ label?: string }>();
</script>

<template>
  <p class="loading muted" role="status" aria-busy="true">{{ label ?? common('loading') }}</p>
</template>

<style scoped>
.loading {
  padding: 40px 16px;
  text-align: center;
}
</style>
