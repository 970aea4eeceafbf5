<script setup lang="ts">
import { ICONS, type IconName } from './icons.ts';

defineProps<{ name: IconName }>();
</script>

<template>
  <svg class="icon" viewBox="0 0 20 20" aria-hidden="true"><path :d="ICONS[name]" /></svg>
</template>

<style scoped>
.icon {
  flex: none;
  width: 1.2em;
  height: 1.2em;
  vertical-align: -0.24em;
  fill: none;
  stroke: currentcolor;
  stroke-width: 1.6;
  stroke-linecap: round;
  stroke-linejoin: round;
}
</style>
