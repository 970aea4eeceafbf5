import { daySpanAt, MINUTE_MS, QUARTER_HOUR_MS } from '../common/time.ts';
import { devicesOf } from '../devices/index.ts';
import type { Site } from '../site/schema.ts';
import type { Pin } from './problem.ts';

/** A device that is out of service. `toMs` is null until further notice. */
export interface OutageSpan {
  device: string;
  fromMs: number;
  toMs: number | null;
}

const FURTHER_NOTICE_MS = Date.UTC(9999, 0);

export const withoutOutages = (pins: Pin[] = []): Pin[] => pins.filter(({ isOutage }) => !isOutage);

/** A device that returns this soon in a period is counted on for all of it. The records take an approval in the same way. */
const SOON_MS = QUARTER_HOUR_MS / 2;

/**
 * The pins with these outages in place of any earlier ones. An outage covers the whole period in which it begins, and
 * that in which it ends unless it ends soon.
 */
export function withOutages(site: Site, pins: Pin[] | undefined, outages: OutageSpan[], stepMinutes: number): Pin[] {
  const known = new Set(outages.length ? devicesOf(site).map(({ id }) => id) : []);
  const periodStart = (timeMs: number): number =>
    timeMs - ((timeMs - daySpanAt(timeMs, site.timeZone).fromMs) % (stepMinutes * MINUTE_MS));
  const endOf = (toMs: number): number => (toMs - periodStart(toMs) < SOON_MS ? periodStart(toMs) : toMs);
  const added = outages
    .filter(({ device }) => known.has(device))
    .map(({ device, fromMs, toMs }) => ({
      device,
      fromMs: periodStart(fromMs),
      toMs: toMs === null ? FURTHER_NOTICE_MS : endOf(toMs),
      out: true,
      isOutage: true,
    }))
    .filter(({ fromMs, toMs }) => fromMs < toMs);
  return [...withoutOutages(pins), ...added];
}
