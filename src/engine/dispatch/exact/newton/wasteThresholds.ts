import { deviationCost, type Opf } from '../opf.ts';
import { GRID } from '../program/grid.ts';
import type { Program } from '../program/program.ts';

/** As shares of the tariff. */
const SURPLUS_SHARE = 0.03;
const WEIGHTED_SURPLUS_SHARE = 0.25;

/**
 * A small surplus of subsidised energy would all be burnt, which holds its price at zero, or with a weight on voltage
 * above it. So each period with a subsidy has positive prices under which energy counts as worth less than nothing:
 * one for any bus, and one for the source if the surplus can reach the export limit. Both are below what export earns.
 */
export function surplusPricesOf(program: Program, opf: Opf): Partial<Record<'bus' | 'source', number>>[] {
  const { prices, demandKw, tree, leastLossPrice } = opf;
  const surplusKw = prices.map(() => 0);
  const isSubsidised = prices.map(() => false);
  for (const { period, owner, cost, kw, max } of program.columns) {
    if (owner === GRID || kw * max <= 0) continue;
    surplusKw[period] += kw * max;
    isSubsidised[period] ||= cost < 0;
  }
  return prices.map((price, t) => {
    if (!isSubsidised[t] || price <= 0) return {};
    const sold = program.columns[program.find(t, GRID, 'charge')];
    for (let spot = t * tree.size; spot < (t + 1) * tree.size; spot++) surplusKw[t] -= demandKw[spot];
    const isPaid = sold.max > 0 && -sold.cost > leastLossPrice;
    const below = (share: number): number => Math.min(share * price, isPaid ? -sold.cost / 2 : Infinity);
    if (surplusKw[t] < sold.max) return isPaid ? { bus: below(SURPLUS_SHARE) } : {};
    const share = opf.problem.site.voltageWeightKwPerPu ? WEIGHTED_SURPLUS_SHARE : SURPLUS_SHARE;
    return { bus: below(SURPLUS_SHARE), source: below(share) };
  });
}

/**
 * By period: the most that drawing a kW can gain by lowering voltages that are above 1 pu. On a day when nobody is paid
 * to give or take energy, a price no further below zero is the voltage weight at work, and no reason to call it waste.
 */
export function levellingGainsOf({ columns }: Program, opf: Opf): number[] {
  const { size, parent, r } = opf.tree;
  const isPaid = columns.some(({ cost, steering, role }) => cost < steering && role !== 'charge');
  if (isPaid) return opf.prices.map(() => 0);
  const pathR = new Float64Array(size);
  let puPerKw = 0;
  for (let node = 1; node < size; node++) puPerKw += pathR[node] = pathR[parent[node]] + r[node];
  return opf.prices.map((_, t) => deviationCost(opf, t) * puPerKw);
}
