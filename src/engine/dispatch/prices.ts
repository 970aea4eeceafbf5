import { earnedPerKwh } from '../site/tariff.ts';
import type { Problem } from './problem.ts';

/** By period: what an exported kWh earns. */
export const exportEarningsOf = ({ site, horizon }: Problem): number[] =>
  horizon.pricePerKwh.map((pricePerKwh, t) =>
    earnedPerKwh(site.grid, { pricePerKwh, exportPricePerKwh: horizon.exportPricePerKwh?.[t] }),
  );

/** The price of each kW by which the import rises above the month's peak so far. With no demand charge it is 0. */
export function demandChargeOf({ site, start }: Pick<Problem, 'site' | 'start'>): {
  pricePerKw: number;
  peakKw: number;
} {
  const { pricePerKw = 0, peakSoFarKw = 0 } = site.grid.demandCharge ?? {};
  return { pricePerKw, peakKw: start?.peakKw ?? peakSoFarKw };
}
