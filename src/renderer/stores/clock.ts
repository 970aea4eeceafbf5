import { defineStore } from 'pinia';
import { ref, watch } from 'vue';
import { MINUTE_MS } from '../../engine/common/time.ts';
import { call } from '../client/client.ts';
import { isConnected } from '../client/transport.ts';

const TICK_MS = 2000;
const LONGEST_SILENCE_MS = 20_000;

/** The service's time, which runs fast in training. Asking for it also shows that the service still answers. */
export const useClock = defineStore('clock', () => {
  const nowMs = ref(0);

  async function read(): Promise<void> {
    const silence = setTimeout(() => (isConnected.value = false), LONGEST_SILENCE_MS);
    nowMs.value = (await call('app.info', {}).finally(() => clearTimeout(silence))).nowMs;
    isConnected.value = true;
  }

  function keepReading(): void {
    // The transport reports a service that does not answer.
    setTimeout(() => read().then(keepReading, keepReading), TICK_MS);
  }

  keepReading();
  return { nowMs, read };
});

/** For what ages with no event to say so. */
export function onEachMinute(act: () => unknown): void {
  const clock = useClock();
  watch(() => Math.floor(clock.nowMs / MINUTE_MS), act);
}
