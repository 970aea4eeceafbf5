<script setup lang="ts" generic="Value extends string | number | boolean | null | undefined">
import { computed, useId, useTemplateRef } from 'vue';
import { t } from '../locales/forms.ts';
import CalendarButton from './typed/CalendarButton.vue';
import type { Rules } from './typed/entry.ts';
import { useEntry } from './typed/useEntry.ts';

defineOptions({ inheritAttrs: false });

const props = defineProps<{
  label: string;
  /**
   * A `number`, `time` or `date` field reads what people type, and gives a number, `HH:MM` or `YYYY-MM-DD`. When empty,
   * a number gives undefined and the others ''. With `options` the field is a list.
   */
  type?: 'text' | 'number' | 'date' | 'time' | 'checkbox' | 'textarea' | 'search';
  /** Makes it a field for a whole number from the first to the second. */
  whole?: readonly [min: number, max: number];
  options?: readonly { value: Value; label: string }[];
  min?: number | string;
  max?: number | string;
  /** A number outside this range is taken, but queried. */
  usual?: Rules['usual'];
  /** 1 asks for a whole number. */
  step?: number | string;
  required?: boolean;
  /** A number, time or date is given only when the field is left or on Enter, and only if it is valid. */
  lazy?: boolean;
  unit?: string;
  /** The unit that may be typed, where the label does not show it. */
  takesUnit?: string;
  hint?: string;
  error?: string;
  /** For a field in a table cell or a toolbar: only screen readers get the label. */
  hideLabel?: boolean;
}>();
/** Text that cannot be read leaves the model alone and stops the field's form. A field outside a form must listen. */
const emit = defineEmits<{ unreadable: [typed: string] }>();
defineSlots<{ /** A question about the value, shown in place of the hint. */ query?: () => unknown }>();
const model = defineModel<Value>();
const id = useId();

const rules = computed((): Rules | undefined => {
  const { whole, unit = props.takesUnit, usual, step, required } = props;
  const type = whole ? 'number' : props.type;
  if (props.options || (type !== 'number' && type !== 'time' && type !== 'date')) return undefined;
  const [min, max] = whole ?? [props.min, props.max];
  return { type, unit, min, max, usual, isWhole: whole !== undefined || Number(step) === 1, isRequired: required };
});

const { text, entry, fault, doubt, enter, listeners } = useEntry({
  input: useTemplateRef<HTMLInputElement>('input'),
  rules: () => rules.value,
  value: () => model.value,
  isLazy: () => props.lazy,
  report({ value, fault, isUnreadable }, typed) {
    if (isUnreadable) emit('unreadable', typed);
    else if (!fault || !props.lazy) model.value = (value ?? (rules.value?.type === 'number' ? undefined : '')) as Value;
  },
});

const plain = computed({
  get: () => model.value as string | undefined,
  set: (value) => (model.value = value as Value),
});
const problem = computed(() => (entry.value.isUnreadable ? fault.value : props.error || fault.value));
const withUnit = (value: unknown): string =>
  [value, rules.value?.unit].join(rules.value?.unit === '%' ? '' : ' ').trim();

const control = computed(() => ({
  id,
  required: props.required,
  'aria-invalid': problem.value ? true : undefined,
  'aria-describedby': `${id}-note`,
}));
const spinButton = computed(() =>
  rules.value?.type === 'number'
    ? { role: 'spinbutton', inputmode: 'decimal' as const, 'aria-valuenow': entry.value.value }
    : {},
);
</script>

<template>
  <div class="field" :class="{ check: type === 'checkbox' }">
    <label :for="id" :class="{ 'visually-hidden': hideLabel }">{{ unit ? `${label} (${unit})` : label }}</label>
    <select v-if="options" v-model="model" v-bind="{ ...control, ...$attrs }">
      <option v-for="option in options" :key="String(option.value)" :value="option.value">{{ option.label }}</option>
    </select>
    <textarea v-else-if="type === 'textarea'" v-model="plain" rows="2" v-bind="{ ...control, ...$attrs }" />
    <input v-else-if="type === 'checkbox'" v-model="model" type="checkbox" v-bind="{ ...control, ...$attrs }" />
    <div v-else-if="rules" class="typed">
      <input
        ref="input"
        type="text"
        autocomplete="off"
        :size="{ number: 10, time: 6, date: 13 }[rules.type]"
        :value="text"
        v-bind="{ ...spinButton, ...control, ...$attrs }"
        v-on="listeners"
      />
      <CalendarButton v-if="rules.type === 'date'" :day="entry.value" :min :max @pick="enter" />
    </div>
    <input v-else v-model="plain" :type="type ?? 'text'" v-bind="{ ...control, ...$attrs }" />
    <div :id="`${id}-note`" class="note" aria-live="polite">
      <p v-if="entry.otherwise !== undefined" class="query">
        {{ t('readAs', { value: withUnit(entry.value) }) }}
        <button type="button" class="quiet small" @click="enter(entry.otherwise)">
          {{ t('use', { value: withUnit(entry.otherwise) }) }}
        </button>
      </p>
      <p v-if="doubt" class="query">
        {{ t(doubt.isLow ? 'unusuallyLow' : 'unusuallyHigh', { value: withUnit(entry.value) }) }}
        <button v-if="doubt.likely" type="button" class="quiet small" @click="enter(doubt.likely)">
          {{ t('use', { value: withUnit(doubt.likely) }) }}
        </button>
      </p>
      <p v-if="problem" class="error">{{ problem }}</p>
      <p v-else-if="$slots.query" class="query"><slot name="query" /></p>
      <p v-else-if="hint" class="muted">{{ hint }}</p>
    </div>
  </div>
</template>

<style scoped>
.field {
  position: relative;
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  min-width: 0;
}

.field:not(.check) label {
  margin-bottom: 2px;
  color: var(--text-muted);
  font-size: 12.5px;
}

.check {
  grid-template-columns: auto 1fr;
  align-items: center;
  column-gap: 6px;
  min-height: 30px;
}

.check input {
  order: -1;
  width: 16px;
  height: 16px;
  margin: 0;
}

.typed {
  position: relative;
  display: grid;
  grid-template-columns: minmax(0, 1fr);
}

textarea {
  resize: vertical;
}

.note {
  grid-column: 1 / -1;
  font-size: 12px;
  white-space: normal;
}

.note p {
  margin-top: 2px;
}

/* A message wraps within the field, and does not widen it. */
.error,
.query {
  width: 0;
  min-width: max(100%, 10em);
}

.query {
  color: var(--warning);
}

.error {
  color: var(--alarm);
}
</style>
