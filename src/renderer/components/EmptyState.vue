<script setup lang="ts">
defineProps<{ title: string; advice?: string }>();
</script>

<template>
  <div class="empty">
    <strong>{{ title }}</strong>
    <p v-if="advice" class="muted">{{ advice }}</p>
    <div v-if="$slots.default" class="row"><slot /></div>
  </div>
</template>

<style scoped>
.empty {
  display: grid;
  flex: 1;
  place-content: center;
  justify-items: center;
  gap: 6px;
  padding: 24px 16px;
  text-align: center;
}

p {
  max-width: 60ch;
}
</style>
