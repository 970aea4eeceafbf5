<script setup lang="ts">
import { ref } from 'vue';
import { addDays } from '../../engine/common/time.ts';
import { common } from '../locales/common.ts';
import { useCursor } from '../stores/index.ts';
import AppIcon from './AppIcon.vue';
import FormField from './FormField.vue';

const day = defineModel<string>({ required: true });
const cursor = useCursor();

const [FIRST_DAY, LAST_DAY] = ['1970-01-02', '2199-12-31'];

function take(typed = ''): void {
  if (typed >= FIRST_DAY && typed <= LAST_DAY) day.value = typed;
}

/** Counted so that Today also clears text that could not be read, when the day is today already. */
const resets = ref(0);

function showToday(): void {
  day.value = cursor.today;
  resets.value++;
}
</script>

<template>
  <div class="day-picker">
    <button type="button" class="quiet" :aria-label="common('previousDay')" @click="day = addDays(day, -1)">
      <AppIcon name="left" />
    </button>
    <FormField
      :key="resets"
      :model-value="day"
      type="date"
      :label="common('day')"
      hide-label
      required
      :min="FIRST_DAY"
      :max="LAST_DAY"
      @update:model-value="take"
    />
    <button type="button" class="quiet" :aria-label="common('nextDay')" @click="day = addDays(day, 1)">
      <AppIcon name="right" />
    </button>
    <button type="button" class="quiet" @click="showToday">{{ common('today') }}</button>
  </div>
</template>

<style scoped>
.day-picker {
  display: flex;
  align-items: start;
  gap: 2px;
}
</style>
