<script setup lang="ts" generic="Format extends string">
import AppIcon from './AppIcon.vue';

defineProps<{ formats: readonly Format[]; labelOf: (format: string) => string }>();
defineEmits<{ pick: [format: Format] }>();
</script>

<template>
  <button
    v-for="format in formats"
    :key="format"
    type="button"
    class="quiet"
    :aria-label="labelOf(format.toUpperCase())"
    :title="labelOf(format.toUpperCase())"
    @click="$emit('pick', format)"
  >
    <AppIcon name="download" />{{ format.toUpperCase() }}
  </button>
</template>
