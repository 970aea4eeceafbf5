import { perService } from '../core/context.ts';
import type { Live } from './settings.ts';

/** A reader or a virus scanner has let go by then. */
export const QUIET_MS = 10_000;

const FIRST_PAUSE_MS = 25;
const LONGEST_PAUSE_MS = 500;

/** By site: since when a file of its outbox has been held. */
const waits = perService((context) => {
  const bySite = new Map<number, { sinceMs: number; pauseMs: number; timer?: NodeJS.Timeout }>();
  context.onClose(() => bySite.forEach(({ timer }) => clearTimeout(timer)));
  return bySite;
});

/** Calls `retry` shortly. False once the file has been held so long that an operator must be told. */
export function retriesQuietly({ context, siteId, steadyMs }: Live, retry: () => void): boolean {
  const wait = waits(context).get(siteId) ?? { sinceMs: steadyMs(), pauseMs: FIRST_PAUSE_MS };
  waits(context).set(siteId, wait);
  clearTimeout(wait.timer);
  if (steadyMs() - wait.sinceMs >= QUIET_MS) return false;
  wait.timer = setTimeout(() => {
    try {
      if (context.db.open) retry();
    } catch (error) {
      context.log.error('The outbox could not be tried again.', error);
    }
  }, wait.pauseMs).unref();
  wait.pauseMs = Math.min(1.5 * wait.pauseMs, LONGEST_PAUSE_MS);
  return true;
}

export function endRetries({ context, siteId }: Live): void {
  clearTimeout(waits(context).get(siteId)?.timer);
  waits(context).delete(siteId);
}
