import { defineStore } from 'pinia';
import { computed, ref } from 'vue';
import { dayOf, formatTime } from '../format.ts';
import { useClock } from './clock.ts';

/** The one time cursor and the one chosen day. Each follows the clock until the operator moves it. */
export const useCursor = defineStore('cursor', () => {
  const clock = useClock();
  const heldMs = ref<number>();
  const heldDay = ref<string>();
  const today = computed(() => dayOf(clock.nowMs));
  const timeMs = computed({ get: () => heldMs.value ?? clock.nowMs, set: (ms) => (heldMs.value = ms) });
  const day = computed({
    get: () => heldDay.value ?? today.value,
    set: (chosen) => (heldDay.value = chosen === today.value ? undefined : chosen),
  });

  /** The period that holds the cursor; on another day, the one at the same time of day. */
  function indexIn(timesMs: readonly number[]): number {
    if (timesMs.length < 2) return 0;
    const stepMs = timesMs[1] - timesMs[0];
    if (timesMs[0] <= timeMs.value && timeMs.value < timesMs[timesMs.length - 1] + stepMs)
      return timesMs.findLastIndex((startMs) => startMs <= timeMs.value);
    const clockTime = formatTime(timeMs.value);
    return Math.max(
      0,
      timesMs.findLastIndex((startMs) => formatTime(startMs) <= clockTime),
    );
  }

  function followClock(): void {
    heldMs.value = undefined;
  }

  return { timeMs, day, today, indexIn, followClock };
});
