<script setup lang="ts">
import { watchEffect } from 'vue';

const props = defineProps<{ title: string; lead?: string }>();

watchEffect(() => (document.title = `${props.title} · feederdesk`));
</script>

<template>
  <div class="stack">
    <div class="row heading">
      <div>
        <h1>{{ title }}</h1>
        <p v-if="lead" class="muted">{{ lead }}</p>
      </div>
      <div class="row push no-print"><slot name="actions" /></div>
    </div>
    <slot />
  </div>
</template>

<style scoped>
.heading {
  min-height: 30px;
}
</style>
