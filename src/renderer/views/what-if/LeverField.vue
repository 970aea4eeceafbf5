<script setup lang="ts">
import { useId } from 'vue';
import { FormField } from '../../components/index.ts';
import { t } from '../../locales/whatIf.ts';
import type { Lever } from './levers.ts';

const { lever } = defineProps<{ lever: Lever }>();
const value = defineModel<number>({ required: true });
const id = useId();
</script>

<template>
  <div class="lever" :class="{ moved: value !== lever.base }">
    <label :for="id">{{ t(lever.key) }}</label>
    <FormField
      :model-value="value"
      type="number"
      :min="lever.min"
      :max="lever.max"
      :usual="lever.unit === '%' ? [5, lever.max] : undefined"
      :label="t('exactValue', { label: t(lever.key) })"
      :takes-unit="lever.unit"
      hide-label
      required
      lazy
      @update:model-value="value = $event ?? value"
    />
    <span class="muted">{{ lever.unit }}</span>
    <input
      :id
      type="range"
      :min="lever.min"
      :max="lever.max"
      :step="lever.step"
      :value
      :aria-valuetext="`${value} ${lever.unit}`"
      @input="value = ($event.target as HTMLInputElement).valueAsNumber"
    />
  </div>
</template>

<style scoped>
.lever {
  display: grid;
  grid-template-columns: minmax(0, 1fr) 76px 22px;
  align-items: baseline;
  column-gap: 6px;
}

.moved label {
  font-weight: 600;
}

.lever :deep(.note p) {
  float: right;
  min-width: 230px;
}

.lever :deep(input[type='text']) {
  min-height: 24px;
  padding: 0 4px;
  text-align: end;
}

input[type='range'] {
  grid-column: 1 / -1;
  margin: 2px 0;
}
</style>
