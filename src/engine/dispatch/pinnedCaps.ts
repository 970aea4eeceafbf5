import { withRole } from '../devices/index.ts';
import { isOut } from '../devices/ledger.ts';
import type { Problem } from './problem.ts';
import type { Period } from './schedule.ts';

/** A renewable unit that gives all that is available is ordered no cap. One that is pinned or taken out needs one. */
export function capPinnedRenewables({ site, horizon, pins = [] }: Problem, periods: Period[]): void {
  const renewables = new Set(pins.length ? withRole(site, 'renewable').map(({ id }) => id) : []);
  for (const pin of pins
    .filter(({ device }) => renewables.has(device))
    .sort((a, b) => Number(isOut(a)) - Number(isOut(b)))) {
    const capKw = isOut(pin) ? 0 : pin.kw;
    if (capKw === undefined) continue;
    horizon.timesMs.forEach((timeMs, t) => {
      if (pin.fromMs <= timeMs && timeMs < pin.toMs) periods[t].devices[pin.device].capKw = capKw;
    });
  }
}
