<script setup lang="ts" generic="Value extends string">
const props = defineProps<{ label: string; tabs: readonly { value: Value; label: string }[] }>();
const chosen = defineModel<Value>({ required: true });

function step(event: KeyboardEvent, by: number): void {
  const count = props.tabs.length;
  const index = (props.tabs.findIndex((tab) => tab.value === chosen.value) + by + count) % count;
  chosen.value = props.tabs[index].value;
  (event.currentTarget as HTMLElement).querySelectorAll('button')[index].focus();
}
</script>

<template>
  <div
    class="tabs no-print"
    role="tablist"
    :aria-label="label"
    @keydown.left="step($event, -1)"
    @keydown.right="step($event, 1)"
  >
    <button
      v-for="tab in tabs"
      :key="tab.value"
      type="button"
      role="tab"
      :aria-selected="tab.value === chosen"
      :tabindex="tab.value === chosen ? 0 : -1"
      @click="chosen = tab.value"
    >
      {{ tab.label }}
    </button>
  </div>
</template>

<style scoped>
.tabs {
  display: flex;
  flex-wrap: wrap;
  gap: 2px;
  border-bottom: 1px solid var(--border);
}

button {
  margin-bottom: -1px;
  border: 0;
  border-bottom: 2px solid transparent;
  border-radius: var(--radius) var(--radius) 0 0;
  background: none;
  color: var(--text-muted);
}

button[aria-selected='true'] {
  border-color: var(--accent);
  color: var(--text);
  font-weight: 600;
}
</style>
