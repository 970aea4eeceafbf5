<script setup lang="ts">
import { computed, inject, ref } from 'vue';
import { valueAt, type Path } from '../../../engine/site/fault.ts';
import { FormField } from '../../components/index.ts';
import { common } from '../../locales/common.ts';
import { t as forms } from '../../locales/forms.ts';
import { say } from '../../i18n.ts';
import { formatDates, parseDates } from './dates.ts';
import { useDraft } from './draft.ts';
import { adviceOf, FAULTS, faultsUnder, QUERIES } from './faults.ts';
import type { Field, Item } from '../../../engine/site/form.ts';

type Value = string | number | boolean | undefined;

const { field, at } = defineProps<{ field: Field; at: Path }>();

const draft = useDraft();
const faults = inject(FAULTS);
const queries = inject(QUERIES);
const path = computed(() => [...at, ...field.path]);

const scaled = (value: Value, factor: number): Value =>
  field.unit === '%' && typeof value === 'number' ? Number((value * factor).toPrecision(12)) : value;

/** A list of dates is shown as it was typed, for as long as that is what the site holds. */
const typedDates = ref('');
const readDates = (): string[] => parseDates(typedDates.value, field.longestRangeDays);

function shown(held: unknown): Value {
  if (field.choices) return (held as Value) ?? field.choices.find(({ isDefault }) => isDefault)?.value;
  if (field.type !== 'dates') return scaled(held as Value, 100);
  const days = (held ?? []) as string[];
  return readDates().join() === days.join() ? typedDates.value : formatDates(days);
}

const value = computed({
  get: () => shown(valueAt(draft.site, path.value)),
  set(entry) {
    if (field.type === 'dates') typedDates.value = String(entry);
    const held = field.type === 'dates' ? readDates() : scaled(entry, 0.01);
    const isMidnight = field.type === 'endTime' && entry === '00:00';
    draft.type(path.value, entry === '' ? undefined : isMidnight ? '24:00' : held);
  },
});

let hasHeldValue = false;
const isShown = computed(() => {
  // A field that vanished as it was cleared would take the focus with it.
  hasHeldValue ||= value.value !== undefined;
  return hasHeldValue || (field.isFor?.(valueAt(draft.site, at) as Item) ?? true);
});

const type = computed(() => {
  if (field.type === 'timeZone') return 'text';
  if (field.type === 'endTime') return 'time';
  return field.type === 'dates' ? 'textarea' : (field.type ?? 'number');
});

const hint = computed(() => field.choices?.find((choice) => choice.value === value.value)?.hint ?? field.hint);

const options = computed(() => {
  if (field.choices) return field.choices.map((choice) => ({ value: choice.value, label: say(choice.label) }));
  if (field.type !== 'timeZone') return field.kinds?.map((kind) => ({ value: kind, label: common(kind) }));
  const zones = new Set([...Intl.supportedValuesOf('timeZone'), 'UTC', String(value.value)]);
  return [...zones].sort().map((zone) => ({ value: zone, label: zone }));
});

const error = computed(() => {
  const [fault] = faultsUnder(faults?.value ?? [], path.value);
  return fault && adviceOf(fault, field);
});

const query = computed(() => faultsUnder(queries?.value ?? [], path.value).at(0));
</script>

<template>
  <FormField
    v-if="isShown"
    v-model="value"
    :label="say(field.label)"
    :unit="field.unit?.replace('¤', String(draft.site?.currency ?? ''))"
    :type
    :options
    :hint="hint && say(hint)"
    :placeholder="field.whenEmpty && say(field.whenEmpty)"
    :error
    @unreadable="draft.type(path, $event)"
  >
    <template v-if="query" #query>
      {{ say(query.question) }}
      <button v-if="query.likely" type="button" class="quiet small" @click="draft.useLikely(query)">
        {{ forms('use', { value: query.likely.shown }) }}
      </button>
    </template>
  </FormField>
</template>

<style scoped>
/* Keeps a focused field clear of the list of problems. */
:deep(input),
:deep(textarea),
:deep(select) {
  scroll-margin-bottom: 200px;
}

:deep(::placeholder) {
  color: var(--text-muted);
  font-style: italic;
}
</style>
