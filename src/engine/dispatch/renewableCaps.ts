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

/** At a price of 0 or less, more wind or sun than forecast would only cost money, even where none is forecast. */
export function capUnpaidRenewables({ site, horizon: { pricePerKwh } }: Problem, periods: Period[]): void {
  if (pricePerKwh.every((price) => price > 0)) return;
  for (const { id, costPerKwh } of withRole(site, 'renewable'))
    periods.forEach(({ devices }, t) => {
      if (pricePerKwh[t] <= 0 && pricePerKwh[t] < costPerKwh) devices[id].capKw = devices[id].kw;
    });
}
