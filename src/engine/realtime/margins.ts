import { clamp, roundTo, sum } from '../common/numbers.ts';
import { branchName } from '../common/text.ts';
import type { Renewable } from '../devices/kind.ts';
import type { Margins, Problem } from '../dispatch/problem.ts';
import type { PeriodSetPoints } from '../dispatch/schedule.ts';
import type { Feeder } from '../network/feeder.ts';
import { columnsOf } from '../site/columns.ts';
import { widthKwOf, type Interval } from './interval.ts';
import type { StressTest } from './stress.ts';

/** However wild the recent errors, most of the voltage band stays open to the plan. */
const MAX_MARGIN_SHARE = 0.2;
const MAX_RATING_SHARE = 0.3;
const FLOW_TOLERANCE = 1e-7;

/** How far the forecast's errors could move each voltage and each flow, from where these set points put them. */
export function marginsAround(stress: StressTest, setPoints: PeriodSetPoints[]): Margins {
  const { site, found } = stress.problem;
  const [expected, sag, swell] = [stress.expected.feeder, stress.sag.feeder, stress.swell.feeder];
  const zeros = (): number[] => setPoints.map(() => 0);
  const [low, high, importMarginKw, exportMarginKw] = [zeros(), zeros(), zeros(), zeros()];
  const isExportHeld = !found?.measured?.isExportUnheld;
  const flowMarginKw = (shiftKw: number): number =>
    roundTo(Math.hypot(Math.max(0, shiftKw), found?.measured?.importDoubtKw ?? 0), 1);
  const ratings = expected.ratedNodes.flatMap((node) => {
    const branch = expected.tree.branches[node];
    if (!branch) return [];
    return { node, name: branchName(branch), mostKva: MAX_RATING_SHARE * (branch.maxKva ?? 0), marginsKva: zeros() };
  });
  const widenRatings = ({ flow }: Feeder, t: number): void => {
    for (const { node, mostKva, marginsKva } of ratings) {
      const shiftKva = flow.branchKva(node) - expected.flow.branchKva(node);
      marginsKva[t] = roundTo(clamp(shiftKva, marginsKva[t], mostKva), 1);
    }
  };
  const shifts = new VoltageShifts(expected, MAX_MARGIN_SHARE * (site.voltageLimitsPu[1] - site.voltageLimitsPu[0]));
  setPoints.forEach((points, t) => {
    if (!expected.run(t, points)) return;
    const { gridKw } = expected.flow;
    const units = stress.expected.renewables.filter(
      ({ id }) => points.devices[id].on !== false && !found?.devices[id]?.out,
    );
    const offeredKw = ({ problem }: Feeder, unit: Renewable): number => unit.availableKw(problem.horizon, t);
    const solveWith = (feeder: Feeder, extraKw: (unit: Renewable) => number): boolean => {
      feeder.setLoads(t);
      feeder.setDevices(points);
      for (const unit of units) feeder.inject(feeder.nodeOf(unit.bus), extraKw(unit), 0);
      return feeder.solve(points.tap, FLOW_TOLERANCE);
    };
    if (solveWith(sag, (unit) => Math.min(0, offeredKw(sag, unit) - points.devices[unit.id].kw))) {
      low[t] = shifts.largestPu(sag, -1);
      importMarginKw[t] = flowMarginKw(sag.flow.gridKw - gridKw);
      widenRatings(sag, t);
    } else low[t] = shifts.limitPu;
    const surplusKw = (unit: Renewable): number => offeredKw(swell, unit) - offeredKw(expected, unit);
    // What the grid connection cannot export is cut back, and lifts no voltage.
    const share = clamp((gridKw + site.grid.maxExportKw) / sum(units.map(surplusKw)) || 0, 0, 1);
    if (solveWith(swell, (unit) => share * surplusKw(unit))) {
      high[t] = shifts.largestPu(swell, 1);
      exportMarginKw[t] = flowMarginKw(gridKw - swell.flow.gridKw);
      widenRatings(swell, t);
    } else high[t] = shifts.limitPu;
  });
  return {
    voltageMarginPu: { low, high, shareByBus: shifts.shareByBus() },
    importMarginKw,
    ...(!isExportHeld && { exportMarginKw }),
    ...(ratings.length && {
      branchMarginKva: Object.fromEntries(ratings.map(({ name, marginsKva }) => [name, marginsKva])),
    }),
  };
}

/** By period: how much wider one interval is than another, in kW over all the columns. */
export function cushionShareOf({ site, horizon }: Problem, kept: Interval, cushioned: Interval): number[] {
  const columns = columnsOf(site);
  return horizon.timesMs.map((_, t) => {
    const [keptKw, cushionedKw] = [kept, cushioned].map((interval) => widthKwOf(columns, interval, t));
    return keptKw ? roundTo(Math.max(0, cushionedKw / keptKw - 1), 3) : 0;
  });
}

/** A bus near the source hardly moves, and needs only its share of the margin that the far end does. */
class VoltageShifts {
  readonly limitPu: number;
  readonly #expected: Feeder;
  readonly #totalsPu: Float64Array;

  constructor(expected: Feeder, limitPu: number) {
    this.limitPu = limitPu;
    this.#expected = expected;
    this.#totalsPu = new Float64Array(expected.tree.size);
  }

  /** Both feeders have just been solved for the same period. */
  largestPu({ flow }: Feeder, sign: 1 | -1): number {
    let largestPu = 0;
    for (const node of this.#expected.limitedNodes) {
      const shiftPu = Math.max(0, sign * (flow.voltagePu(node) - this.#expected.flow.voltagePu(node)));
      this.#totalsPu[node] += shiftPu;
      largestPu = Math.max(largestPu, shiftPu);
    }
    return roundTo(Math.min(largestPu, this.limitPu), 6);
  }

  shareByBus(): Record<number, number> {
    const { limitedNodes, tree } = this.#expected;
    const mostPu = this.#totalsPu.reduce((most, pu) => Math.max(most, pu));
    const shareAt = (node: number): number => (mostPu ? roundTo(this.#totalsPu[node] / mostPu, 3) : 1);
    return Object.fromEntries(limitedNodes.map((node) => [tree.buses[node].id, shareAt(node)]));
  }
}
