<script setup lang="ts">
import { computed, inject } from 'vue';
import { valueAt, type Path } from '../../../engine/site/fault.ts';
import type { Field } from '../../../engine/site/form.ts';
import { FormField } from '../../components/index.ts';
import { say } from '../../i18n.ts';
import { useDraft } from './draft.ts';
import { faultsUnder, QUERIES } from './faults.ts';

type Value = string | number;

const { field, at, options } = defineProps<{ field: Field; at: Path; options: { value: Value; label: string }[] }>();

const draft = useDraft();
const queries = inject(QUERIES);
const path = computed(() => [...at, ...field.path]);
const held = computed(() => valueAt(draft.site, path.value) as Value[] | undefined);
const query = computed(() => faultsUnder(queries?.value ?? [], path.value).at(0));

/** With nothing ticked the list is left out, and so fits every day. */
function tick(changed: Value, isOn: boolean): void {
  const next = options.map(({ value }) => value).filter((one) => (one === changed ? isOn : held.value?.includes(one)));
  draft.set(path.value, next.length ? next : undefined);
}
</script>

<template>
  <div class="row" role="group" :aria-label="say(field.label)">
    <span class="muted name">{{ say(field.label) }}</span>
    <FormField
      v-for="{ value, label } in options"
      :key="value"
      type="checkbox"
      :label
      :model-value="held?.includes(value) ?? false"
      @update:model-value="tick(value, Boolean($event))"
    />
    <span v-if="query" class="query">{{ say(query.question) }}</span>
    <em v-else-if="!held && field.whenEmpty" class="muted">{{ say(field.whenEmpty) }}</em>
  </div>
</template>

<style scoped>
.name {
  min-width: 5em;
}

.query {
  color: var(--warning);
}
</style>
