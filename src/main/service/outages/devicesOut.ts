import { devicesOf } from '../../../engine/devices/index.ts';
import { withoutOutages } from '../../../engine/dispatch/outages.ts';
import { listStandingOutages } from '../../store/outages.ts';
import { currentSite } from '../../store/sites.ts';
import type { Doubts, Running } from '../live/presentState.ts';
import type { Live } from '../live/settings.ts';

export interface DeviceOut {
  device: string;
  /** An `outage` lasts until further notice, and a `pin` for some hours of the active plan. The meters show the rest. */
  cause: 'outage' | 'pin' | 'tripped' | 'deaf';
  /** An outage may be still to begin. */
  fromMs: number;
  toMs: number | null;
  operator: string | null;
  note: string;
}

/** Each device once, by the cause that will last longest. */
export function devicesOut({ context, siteId }: Live, today: Running | undefined, doubts: Doubts): DeviceOut[] {
  const nowMs = context.nowMs();
  const unsigned = { operator: null, note: '' };
  const outages = listStandingOutages(context.db, siteId).map((one): DeviceOut => ({ ...one, cause: 'outage' }));
  const all: DeviceOut[] = [
    ...outages.filter(({ fromMs }) => fromMs <= nowMs),
    ...doubts.devices.flatMap(({ id, kind, sinceMs }) =>
      kind === 'frozenSoc' ? [] : { device: id, cause: kind, fromMs: sinceMs, toMs: null, ...unsigned },
    ),
    ...withoutOutages(today?.problem.pins)
      .filter(({ out, fromMs, toMs }) => out && fromMs <= nowMs && nowMs < toMs)
      .map(({ device, fromMs, toMs }): DeviceOut => ({ device, cause: 'pin', fromMs, toMs, ...unsigned })),
    ...outages,
  ];
  const known = new Set(all.length ? devicesOf(currentSite(context.db, siteId)).map(({ id }) => id) : []);
  return all.filter(({ device }) => known.delete(device));
}
