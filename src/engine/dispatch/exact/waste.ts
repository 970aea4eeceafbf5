import { deviationCost, type Opf } from './opf.ts';
import { GRID } from './program/grid.ts';
import type { Program } from './program/program.ts';
import type { Solution } from './solution.ts';

const SURPLUS_SHARE = 0.25;

/**
 * Charges that take away the gain from burning energy where it is worth less than nothing. With ℓ a branch's squared
 * current and x a column, they come to
 *
 *   Σ current · ℓ  +  Σ conversion · wasteKw · x
 *
 * Both arrays are by spot. An `Opf` that has them minimises, and bounds, the objective plus this penalty.
 */
export interface WasteCharges {
  /** By period. */
  isWasteful: boolean[];
  current: Float64Array;
  conversion: Float64Array;
}

/**
 * With a weight on voltage, a small surplus of subsidised energy would all be burnt to level the voltages, which keeps
 * its price just above zero. So in each period where such a surplus can reach the export limit, this gives a positive
 * price under which energy counts as worth less than nothing: a share of the tariff, and less than export earns.
 */
export function surplusPricesOf(
  program: Program,
  { prices, demandKw, tree, leastLossPrice }: Opf,
): (number | undefined)[] {
  const surplusKw = prices.map(() => 0);
  const isSubsidised = prices.map(() => false);
  for (const { period, owner, cost, kw, max } of program.columns) {
    if (owner === GRID || kw * max <= 0) continue;
    surplusKw[period] += kw * max;
    isSubsidised[period] ||= cost < 0;
  }
  return prices.map((price, t) => {
    const sold = program.columns[program.find(t, GRID, 'charge')];
    for (let spot = t * tree.size; spot < (t + 1) * tree.size; spot++) surplusKw[t] -= demandKw[spot];
    if (!isSubsidised[t] || price <= 0 || surplusKw[t] < sold.max) return undefined;
    return Math.min(SURPLUS_SHARE * price, sold.max && -sold.cost > leastLossPrice ? -sold.cost / 2 : Infinity);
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

/** The charges under which a solution was found, in the periods where energy is worth less than nothing. */
export function chargesOf({ charges, point }: Solution): WasteCharges | undefined {
  const { isWasteful } = charges;
  if (!isWasteful.includes(true)) return undefined;
  const { size } = point.opf.tree;
  const kept = (values: Float64Array): Float64Array =>
    values.map((value, spot) => (isWasteful[Math.floor(spot / size)] ? value : 0));
  return { isWasteful, current: kept(charges.current), conversion: kept(charges.conversion) };
}

/** What its `Opf`'s charges come to at a solution. */
export function wastePenaltyOf({ point: { opf, kw, kvar, state }, program, value }: Solution): number {
  if (!opf.waste) return 0;
  const { current, conversion } = opf.waste;
  let penalty = 0;
  current.forEach((charge, spot) => (penalty += (charge * (kw[spot] ** 2 + kvar[spot] ** 2)) / state[3 * spot + 2]));
  program.columns.forEach(
    ({ period, owner, wasteKw }, j) =>
      (penalty += conversion[period * opf.tree.size + owner.node] * wasteKw * value[j]),
  );
  return penalty;
}
