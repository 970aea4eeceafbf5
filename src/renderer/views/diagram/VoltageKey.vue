<script setup lang="ts">
import { t } from '../../locales/diagram.ts';

defineProps<{ limitsPu: readonly [number, number] }>();
</script>

<template>
  <div class="row key muted">
    <span class="item">{{ limitsPu[0] }}<span class="ramp" />{{ limitsPu[1] }} pu</span>
    <span class="item"><span class="alarm-text" aria-hidden="true">◆</span>{{ t('outside') }}</span>
    <slot />
  </div>
</template>

<style scoped>
.key {
  gap: 2px 14px;
  font-size: 12px;
}

.item,
:slotted(span) {
  display: inline-flex;
  align-items: center;
  gap: 5px;
}

.ramp {
  width: 72px;
  height: 9px;
  border-radius: 2px;
  background: linear-gradient(to right, var(--accent), var(--grid-line), var(--kind-price));
}
</style>
