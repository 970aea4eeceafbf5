import { clamp, roomOnDisc, sum } from '../../../common/numbers.ts';
import { cornerKwOf, kvarWithin } from '../../../devices/capability.ts';
import { deviationCost, type Opf } from '../opf.ts';
import type { Multipliers } from '../multipliers.ts';
import { widestProgram } from '../program/build.ts';
import type { Column, Disc } from '../program/program.ts';
import type { Solution } from '../solution.ts';
import type { Certifier } from './certificate.ts';

export interface Bound {
  bound: number;
  /** By period: what was taken off because the problem is not convex where extra losses would pay. */
  allowances: number[];
}

/**
 * The Lagrangian dual at a solution's multipliers: λ and μ, the prices of P and Q at each node, and y for the rows.
 *
 *   bound = Σ periods' certificates − Σ y · total + Σ columns min (slope · x)
 *   slope = cost − λ · kw − μ · kvar + Σ y · coefficient
 *
 * Each branch, bus and device is minimised on its own, exactly, so by weak duality it is a true lower bound for the
 * solution's integer choices, however well the iteration converged.
 */
export function boundOf(solution: Solution, periods: Multipliers[], certifier: Certifier): Bound {
  const { program, point, value, rowOrDiscDual } = solution;
  const { columns } = program;
  let bound = 0;
  const allowances = periods.map((multipliers, t) => {
    const { constant, allowance, sourceTerm } = certifier.certify(point, t, multipliers, deviationCost(point.opf, t));
    bound += constant - allowance + sourceTerm(point.state[3 * t * point.opf.tree.size + 2]);
    return allowance;
  });

  const slope = new Float64Array(columns.length);
  columns.forEach(({ period, owner, cost, steering, kw, kvar }, j) => {
    slope[j] = cost - steering - kw * periods[period].kw[owner.node] - kvar * periods[period].kvar[owner.node];
  });
  for (const { terms, total } of program.rows) {
    const dual = rowOrDiscDual[terms[0][0]];
    bound -= dual * total;
    for (const [j, coefficient] of terms) slope[j] += coefficient * dual;
  }

  const isDone = new Uint8Array(columns.length);
  for (const disc of program.discs) {
    bound += (disc.mostKvarPerKw === undefined ? leastOnDisc : leastInWedge)(disc, columns, slope);
    for (const j of disc.kw) isDone[j] = 1;
    isDone[disc.kvar] = 1;
  }
  columns.forEach(({ min, max, isShunt, period, owner, role }, j) => {
    // A column with no upper end is a broken limit, and the bound is for schedules that break none.
    if (isDone[j] || max === Infinity || role === 'extraCurrent') return;
    const bankTerm = (kvar: number): number => certifier.bankTerm(periods[period], owner.node, kvar - value[j]);
    bound += isShunt ? Math.min(bankTerm(min), bankTerm(max)) : slope[j] * (slope[j] > 0 ? min : max);
  });
  return { bound, allowances };
}

/** The dual function with every multiplier at zero. It is exact on a day when nothing has a price, and no iteration is. */
export const zeroPriceBoundOf = (opf: Opf): number =>
  sum(widestProgram(opf).columns.map(({ cost, steering, max }) => (cost < steering ? (cost - steering) * max : 0)));

/** A battery takes the better of its two directions, with the other column at rest. */
function leastOnDisc({ kw, kvar, centreKvar, radiusKva }: Disc, columns: Column[], slope: Float64Array): number {
  let least = Infinity;
  for (const j of kw) {
    const resting = kw.find((other) => other !== j);
    const restKw = resting === undefined ? 0 : columns[resting].min;
    const length = Math.sqrt(slope[j] ** 2 + slope[kvar] ** 2);
    const wantedKw = length ? (-radiusKva * slope[j]) / length - restKw : 0;
    const ownKw = clamp(wantedKw, columns[j].min, columns[j].max);
    const rest = resting === undefined ? 0 : slope[resting] * restKw;
    least = Math.min(least, rest + slope[j] * ownKw - Math.abs(slope[kvar]) * roomOnDisc(radiusKva, ownKw + restKw));
  }
  return least + slope[kvar] * centreKvar;
}

/** The least lies at an end of P's range, at a corner of the wedge and the disc, or where the disc alone has it. */
function leastInWedge(disc: Disc, columns: Column[], slope: Float64Array): number {
  const { min, max } = columns[disc.kw[0]];
  const [perKw, perKvar] = [slope[disc.kw[0]], slope[disc.kvar]];
  const side = perKvar > 0 ? -1 : 1;
  const onRimKw = (-disc.radiusKva * perKw) / (Math.hypot(perKw, perKvar) || 1);
  const valueAt = (kw: number): number => perKw * kw + perKvar * kvarWithin(disc, kw, side * Infinity);
  return Math.min(...[min, max, cornerKwOf(disc, side), onRimKw].map((kw) => valueAt(clamp(kw, min, max))));
}
