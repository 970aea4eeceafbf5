import { computed, nextTick, onScopeDispose, ref, watch, watchPostEffect, type Ref } from 'vue';
import { readEntry, type Entry, type Rules } from './entry.ts';

/** Half-typed text is not yet a mistake, so a message waits for a pause in the typing. */
const PAUSE_MS = 700;

interface Field {
  input: Readonly<Ref<HTMLInputElement | null>>;
  /** Undefined for a field that is not a number, a time or a date. */
  rules: () => Rules | undefined;
  value: () => unknown;
  /** Reports only when the field is left or Enter is pressed. */
  isLazy: () => boolean;
  report: (entry: Entry, typed: string) => void;
}

export interface TypedEntry {
  text: Ref<string>;
  entry: Readonly<Ref<Entry>>;
  /** The entry's fault, once it is time to show it. */
  fault: Readonly<Ref<string | undefined>>;
  doubt: Readonly<Ref<Entry['doubt']>>;
  /** Takes a value as if it had been typed and confirmed. */
  enter: (value: number | string) => void;
  listeners: Record<string, (event: never) => void>;
}

const textOf = (value: unknown): string => (Number.isNaN(value) ? '' : String(value ?? ''));

/** Keeps a field's text as it was typed beside the value read from it, and stops its form while the text is wrong. */
export function useEntry({ input, rules, value, isLazy, report }: Field): TypedEntry {
  const text = ref(textOf(value()));
  const isSettled = ref(text.value !== '');
  const entry = computed((): Entry => {
    const given = rules();
    return given ? readEntry(text.value, given) : {};
  });
  let pause: ReturnType<typeof setTimeout> | undefined;
  let isEcho = false;

  function send(): void {
    // The owner may round what it is sent, which must not rewrite the text under the caret.
    isEcho = true;
    report(entry.value, text.value);
    void nextTick(() => (isEcho = false));
  }

  function settle(): void {
    clearTimeout(pause);
    isSettled.value = true;
  }

  function enter(entered: number | string): void {
    text.value = String(entered);
    settle();
    send();
  }

  function type(event: Event): void {
    const wasWrong = isSettled.value && entry.value.fault !== undefined && text.value !== '';
    text.value = (event.target as HTMLInputElement).value;
    isSettled.value = wasWrong;
    clearTimeout(pause);
    pause = setTimeout(settle, PAUSE_MS);
    if (!isLazy()) send();
  }

  function leave(): void {
    const { fault, otherwise } = entry.value;
    if (!fault && otherwise === undefined) text.value = textOf(isLazy() ? entry.value.value : value());
  }

  function step(event: KeyboardEvent): void {
    const change = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    const given = rules();
    if (!change || given?.type !== 'number' || entry.value.isUnreadable || event.isComposing) return;
    event.preventDefault();
    const now = Number(entry.value.value ?? 0);
    const lastDigit = 10 ** -(String(now).split('.')[1]?.length ?? 0);
    const next = Number((now + change * lastDigit).toPrecision(12));
    enter(Math.min(Math.max(next, Number(given.min ?? -Infinity)), Number(given.max ?? Infinity)));
  }

  watch(value, (given) => {
    if (isEcho || (given === entry.value.value && !entry.value.isUnreadable)) return;
    text.value = textOf(given);
    isSettled.value = text.value !== '';
  });
  watchPostEffect(() => input.value?.setCustomValidity(entry.value.fault ?? ''));
  onScopeDispose(() => clearTimeout(pause));

  return {
    text,
    entry,
    fault: computed(() => (isSettled.value ? entry.value.fault : undefined)),
    doubt: computed(() => (isSettled.value ? entry.value.doubt : undefined)),
    enter,
    listeners: {
      input: type,
      change() {
        settle();
        if (isLazy()) send();
      },
      blur: leave,
      invalid: settle,
      keydown: step,
    },
  };
}
