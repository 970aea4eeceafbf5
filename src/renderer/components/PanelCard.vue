<script setup lang="ts">
defineProps<{ title?: string; note?: string }>();
</script>

<template>
  <section class="card">
    <div v-if="title" class="row heading">
      <h2>{{ title }}</h2>
      <span v-if="note" class="muted">{{ note }}</span>
      <div v-if="$slots.actions" class="row push no-print"><slot name="actions" /></div>
    </div>
    <slot />
  </section>
</template>

<style scoped>
.card {
  display: flex;
  flex-direction: column;
  gap: 8px;
  min-width: 0;
  padding: 10px 14px 12px;
  border: 1px solid var(--border);
  border-radius: 8px;
  background: var(--surface);
}

.heading {
  min-height: 24px;
  break-after: avoid;
}

@media print {
  .card {
    display: block;
    padding: 0;
    border: 0;
    background: none;
  }
}
</style>
