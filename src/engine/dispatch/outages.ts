import { daySpanAt, MINUTE_MS } from '../common/time.ts';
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

/** The pins with these outages in place of any earlier ones. An outage covers the whole period in which it begins. */
export function withOutages(site: Site, pins: Pin[] | undefined, outages: OutageSpan[], stepMinutes: number): Pin[] {
  const known = new Set(outages.length ? devicesOf(site).map(({ id }) => id) : []);
  const added = outages
    .filter(({ device }) => known.has(device))
    .map(({ device, fromMs, toMs }) => ({
      device,
      fromMs: fromMs - ((fromMs - daySpanAt(fromMs, site.timeZone).fromMs) % (stepMinutes * MINUTE_MS)),
      toMs: toMs ?? FURTHER_NOTICE_MS,
      out: true,
      isOutage: true,
    }));
  return [...withoutOutages(pins), ...added];
}
