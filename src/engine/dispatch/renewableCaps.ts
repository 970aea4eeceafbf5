import { roundTo, sum } from '../common/numbers.ts';
import { withRole } from '../devices/index.ts';
import { isOut } from '../devices/ledger.ts';
import type { Site } from '../site/schema.ts';
import { earnedPerKwh } from '../site/tariff.ts';
import type { Problem } from './problem.ts';
import { TOLERANCE_KW, type Period } from './schedule.ts';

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

/**
 * At a price of 0 or less, more wind or sun than forecast would only cost money, even where none is forecast, unless it
 * adds to an export that is paid for. So it would at a negative export price, in a period that imports nothing.
 */
export function capUnpaidRenewables({ site }: Problem, periods: Period[]): void {
  const renewables = withRole(site, 'renewable');
  for (const period of periods) {
    const { pricePerKwh, gridKw, devices } = period;
    const earned = earnedPerKwh(site.grid, period);
    const ceilingsKw = gridKw > TOLERANCE_KW ? undefined : exportCeilingsOf(site, period);
    for (const { id, costPerKwh } of renewables) {
      const isSold = gridKw < -TOLERANCE_KW && earned > Math.max(0, costPerKwh);
      if ((pricePerKwh <= 0 && pricePerKwh < costPerKwh && !isSold) || ceilingsKw?.has(id))
        devices[id].capKw = devices[id].kw;
    }
  }
}

export type PricedPeriod = Pick<Period, 'devices' | 'gridKw' | 'pricePerKwh' | 'exportPricePerKwh'>;

/**
 * Where export costs money: the most that each renewable unit may give. Together they may replace the planned import,
 * and no more. A unit is left out if its subsidy outweighs the price, or the feeder imports more than all could add.
 */
export function exportCeilingsOf(site: Site, period: PricedPeriod): Map<string, number> {
  const { devices, gridKw } = period;
  const earned = earnedPerKwh(site.grid, period);
  // With no export allowed, the plant itself holds the limit.
  if (earned >= 0 || site.grid.maxExportKw === 0) return new Map();
  const units = withRole(site, 'renewable')
    .filter(({ id, costPerKwh }) => earned < costPerKwh && devices[id] && devices[id].on !== false)
    .map(({ id, maxKw }) => ({ id, kw: devices[id].kw, spareKw: Math.max(0, maxKw - devices[id].kw) }));
  const totalKw = sum(units.map(({ spareKw }) => spareKw));
  if (totalKw <= gridKw) return new Map();
  const share = gridKw > TOLERANCE_KW ? gridKw / totalKw : 0;
  return new Map(units.map(({ id, kw, spareKw }) => [id, roundTo(kw + share * spareKw, 3)]));
}
