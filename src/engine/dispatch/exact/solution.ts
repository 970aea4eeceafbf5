import { TOLERANCE_KW, TOLERANCE_PU } from '../schedule.ts';
import { Multipliers } from './multipliers.ts';
import type { Iterate } from './newton/iterate.ts';
import type { NetworkPoint } from './newton/networkPoint.ts';
import type { BranchForm } from './program/branchEnds.ts';
import { GRID } from './program/grid.ts';
import type { Program } from './program/program.ts';
import { isMargin, isRating, type SoftLimit } from './program/softLimits.ts';

/** In units of the dearest price. */
const PENALTY_PRICE = 100;

/** The last iterate of a solve: enough to report it, bound it and warm-start the next solve. */
export interface Solution {
  isConverged: boolean;
  program: Program;
  point: NetworkPoint;
  value: Float64Array;
  /** By column: the lower bound's multiplier less the upper's. */
  boundDual: Float64Array;
  /** By column: the multiplier of the row whose first term it is, or of the disc whose kvar column it is. */
  rowOrDiscDual: Float64Array;
  limits: SoftLimit[];
  limitDual: Float64Array;
  limitExcess: Float64Array;
  /** For the ratings, which are the last limits. */
  ratingTangents: BranchForm[];
  surcharge: number[];
  lossFactors: (Multipliers | undefined)[];
}

export function solutionOf(iterate: Iterate, isConverged: boolean): Solution {
  const { program, point, devices, rows, limits, complementarity, losses } = iterate;
  const boundDual = new Float64Array(devices.value.length);
  const rowOrDiscDual = new Float64Array(devices.value.length);
  devices.boundColumn.forEach((j, k) => (boundDual[j] += devices.boundSign[k] * complementarity.dual[k]));
  program.discs.forEach(({ kvar }, k) => (rowOrDiscDual[kvar] = complementarity.dual[devices.boundColumn.length + k]));
  program.rows.forEach(({ terms }, k) => (rowOrDiscDual[terms[0][0]] = rows.dual[k]));
  return {
    isConverged,
    program,
    point,
    value: devices.value,
    boundDual,
    rowOrDiscDual,
    limits: limits.limits,
    limitDual: limits.dual,
    limitExcess: limits.excess,
    ratingTangents: limits.ends.map((end) => end.tangent()),
    surcharge: losses.surcharge,
    lossFactors: losses.lossFactors,
  };
}

/** True if prices are so far above any cost that a limit must be broken. */
export const hasPenaltyPrices = ({ point }: Solution): boolean =>
  Math.max(...point.priceLevels()) > PENALTY_PRICE * point.opf.scalePrice;

/** True if one more kW drawn at a node would cost that much. */
export const hasPenaltyPriceAt = ({ point: { opf, state } }: Solution, period: number, node: number): boolean =>
  state[3 * (period * opf.tree.size + node)] > PENALTY_PRICE * opf.scalePrice;

/** The periods in which a network limit is broken. */
export function brokenPeriodsOf({ program, point, value, limits, limitExcess }: Solution): Set<number> {
  const broken = new Set<number>();
  program.columns.forEach(({ owner, max, period }, j) => {
    if (owner === GRID && max === Infinity && value[j] > TOLERANCE_KW) broken.add(period);
  });
  limits.forEach((limit, k) => {
    if (isMargin(limit) || limit.kind === 'deviation') return;
    const excess = limit.kind === 'minVoltage' ? -limitExcess[k] : limitExcess[k];
    if (excess > (isRating(limit) ? TOLERANCE_KW : TOLERANCE_PU))
      broken.add(Math.floor(limit.spot / point.opf.tree.size));
  });
  return broken;
}

/** Each period's multipliers without the loss surcharge, and with the Lagrangian exactly stationary in every flow. */
export function multipliersOf(solution: Solution): Multipliers[] {
  const { point, limits, limitDual, ratingTangents, surcharge, lossFactors } = solution;
  const { size, branches } = point.opf.tree;
  const periods = surcharge.map(() => new Multipliers(size));
  ratingTangents.forEach((tangent, end) => {
    const k = limits.length - ratingTangents.length + end;
    const { spot } = limits[k];
    const multipliers = periods[Math.floor(spot / size)];
    const form = multipliers.ratings.get(spot % size) ?? [0, 0, 0, 0];
    const dual = Math.max(0, limitDual[k]);
    tangent.forEach((coefficient, i) => (form[i] += dual * coefficient));
    multipliers.ratings.set(spot % size, form);
    // The bound is for schedules that hold the rating, with or without its margin.
    multipliers.ratingConstant -= dual * (branches[spot % size]?.maxKva ?? Infinity);
  });
  periods.forEach((multipliers, t) => {
    const factors = lossFactors[t];
    multipliers.kw[0] = point.state[3 * t * size] - surcharge[t];
    multipliers.drop.set(point.dropPrice.subarray(t * size, (t + 1) * size));
    if (factors) for (let node = 1; node < size; node++) multipliers.drop[node] -= surcharge[t] * factors.drop[node];
    multipliers.sweepPrices(point, t);
  });
  return periods;
}
