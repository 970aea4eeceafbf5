<script setup lang="ts">
import { shadesOf } from './voltageScale.ts';

defineProps<{ limitsPu?: readonly [number, number] }>();

const shades = shadesOf((token) => `var(${token})`);
</script>

<template>
  <div class="row key muted">
    <span v-if="limitsPu" class="item">
      {{ limitsPu[0] }}
      <span class="ramp"><span v-for="(background, at) in shades" :key="at" :style="{ background }" /></span>
      {{ limitsPu[1] }} pu
    </span>
    <slot />
  </div>
</template>

<style scoped>
.key {
  gap: 2px 12px;
  font-size: 12px;
}

.item,
:slotted(span) {
  display: inline-flex;
  align-items: center;
  gap: 4px;
}

.ramp {
  display: flex;
}

.ramp > span {
  width: 8px;
  height: 9px;
}
</style>
