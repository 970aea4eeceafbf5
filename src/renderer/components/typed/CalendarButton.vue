<script setup lang="ts">
import { useTemplateRef } from 'vue';
import { t } from '../../locales/forms.ts';
import AppIcon from '../AppIcon.vue';

defineProps<{ day?: number | string; min?: number | string; max?: number | string }>();
const emit = defineEmits<{ pick: [day: string] }>();

// The browser's own date field takes no typed text but its locale's digits, so only its calendar is used.
const calendar = useTemplateRef<HTMLInputElement>('calendar');
</script>

<template>
  <button type="button" class="quiet small no-print" :aria-label="t('calendar')" @click="calendar?.showPicker()">
    <AppIcon name="calendar" />
  </button>
  <input ref="calendar" type="date" :value="day" :min :max @change="emit('pick', calendar?.value ?? '')" />
</template>

<style scoped>
button.quiet.small {
  position: absolute;
  top: 3px;
  right: 3px;
  padding-inline: 4px;
}

input {
  position: absolute;
  inset: 0;
  width: 100%;
  visibility: hidden;
}
</style>
