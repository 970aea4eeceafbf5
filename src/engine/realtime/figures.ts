import { sum } from '../common/numbers.ts';
import { withRole } from '../devices/index.ts';
import { peakAfter } from '../dispatch/peak.ts';
import type { Problem } from '../dispatch/problem.ts';
import { TOLERANCE_PU, type CostTerms, type Period, type Schedule } from '../dispatch/schedule.ts';
import { Feeder } from '../network/feeder.ts';
import type { Site } from '../site/schema.ts';
import type { Decision } from './decision.ts';
import { STEP_HOURS, type Scheme } from './scheme.ts';
import { shortfallOf, unservedOf, type Shortfall, type Unserved } from './shortfall.ts';

const ADDITIVE = [
  'hours',
  'cost',
  'objective',
  'turnover',
  'boughtKwh',
  'exportedKwh',
  'lossKwh',
  'renewableUsedKwh',
  'renewableAvailableKwh',
  'hoursOutsideLimits',
  'voltageViolationPuHours',
  'triggerCount',
  'correctionCount',
  'failureCount',
] as const;

/** The shortfall is left out of a day whose scheme cannot end short, and of what release 1.0.0 stored. */
interface Totals extends Record<(typeof ADDITIVE)[number], number>, Partial<Shortfall & Unserved> {
  costTerms: CostTerms;
  minVoltagePu: number;
  maxVoltagePu: number;
  /** Only with a demand charge: the month's peak at the day's end. Over a range, the highest of any month. */
  peakKw?: number;
  /** Over a range, by `YYYY-MM`. */
  monthPeaksKw?: Record<string, number>;
  /** Of every bus but the sources, in the site's order. */
  meanVoltages: { bus: number; voltagePu: number }[];
}

/** What a scheme came to over one day or many. */
export interface Figures extends Totals {
  renewableUtilisation: number;
  /** The paper's two voltage figures: both are of each bus's mean. */
  lowestMeanVoltagePu: number;
  busesBelowLimit: number;
  /** The objective, `shortfallCost` and `unservedCost`, less those of `hindsight`, as a share of them. Only where that scheme was replayed too. */
  aboveHindsight?: number;
}

export type BySchemes<Value> = Partial<Record<Scheme, Value>>;

function completed(site: Site, totals: Totals): Figures {
  const means = totals.meanVoltages.map(({ voltagePu }) => voltagePu);
  return {
    ...totals,
    renewableUtilisation: totals.renewableAvailableKwh ? totals.renewableUsedKwh / totals.renewableAvailableKwh : 1,
    lowestMeanVoltagePu: means.reduce((lowest, pu) => Math.min(lowest, pu)),
    busesBelowLimit: means.filter((pu) => pu < site.voltageLimitsPu[0] - TOLERANCE_PU).length,
  };
}

function voltageFigures(problem: Problem, periods: Period[]): Pick<Totals, 'meanVoltages' | 'voltageViolationPuHours'> {
  const feeder = new Feeder(problem);
  const { network, voltageLimitsPu } = problem.site;
  const sums = new Float64Array(feeder.tree.size);
  let violationPu = 0;
  periods.forEach((period, t) => {
    const isSolved = feeder.run(t, period);
    for (const node of feeder.limitedNodes) {
      const pu = isSolved ? feeder.flow.voltagePu(node) : 0;
      sums[node] += pu;
      violationPu += Math.max(0, voltageLimitsPu[0] - TOLERANCE_PU - pu, pu - voltageLimitsPu[1] - TOLERANCE_PU);
    }
  });
  const meanVoltages = network.buses
    .filter(({ id }) => feeder.tree.branches[feeder.nodeOf(id)])
    .map(({ id }) => ({ bus: id, voltagePu: sums[feeder.nodeOf(id)] / periods.length }));
  return { meanVoltages, voltageViolationPuHours: violationPu * STEP_HOURS };
}

export function figuresOf(
  problem: Problem,
  { periods, cost, objective, turnover, costTerms, violations = [] }: Omit<Schedule, 'solver' | 'solveMs'>,
  decisions: Pick<Decision, 'triggered' | 'outcome'>[],
  scheme: Scheme,
): Figures {
  const shortfall = shortfallOf(problem, periods);
  const renewables = withRole(problem.site, 'renewable');
  const kwh = (kwIn: (period: Period) => number): number => sum(periods.map(kwIn)) * STEP_HOURS;
  return completed(problem.site, {
    hours: periods.length * STEP_HOURS,
    cost,
    objective,
    turnover,
    costTerms,
    ...((scheme === 'rolling' || shortfall.shortfallKwh > 0) && shortfall),
    ...unservedOf(problem, periods),
    ...peakAfter(problem.site, problem.start, periods),
    boughtKwh: kwh(({ gridKw }) => Math.max(0, gridKw)),
    exportedKwh: kwh(({ gridKw }) => Math.max(0, -gridKw)),
    lossKwh: kwh(({ lossKw }) => lossKw),
    renewableUsedKwh: kwh(({ devices }) => sum(renewables.map(({ id }) => devices[id].kw))),
    renewableAvailableKwh: kwh(({ devices }) => sum(renewables.map(({ id }) => devices[id].availableKw ?? 0))),
    hoursOutsideLimits: new Set(violations.map(({ time }) => time)).size * STEP_HOURS,
    triggerCount: decisions.filter(({ triggered }) => triggered).length,
    correctionCount: decisions.filter(({ outcome }) => outcome === 'corrected').length,
    failureCount: decisions.filter(({ outcome }) => outcome === 'failed').length,
    minVoltagePu: Math.min(...periods.map(({ minVoltagePu }) => minVoltagePu)),
    maxVoltagePu: Math.max(...periods.map(({ maxVoltagePu }) => maxVoltagePu)),
    ...voltageFigures(problem, periods),
  });
}

export function totalOf(site: Site, days: Figures[]): Figures {
  const added = <Key extends string>(keys: readonly Key[], of: (day: Figures) => Partial<Record<Key, number>>) =>
    Object.fromEntries(keys.map((key) => [key, sum(days.map((day) => of(day)[key] ?? 0))])) as Record<Key, number>;
  const totals = added(ADDITIVE, (day) => day);
  return completed(site, {
    ...totals,
    shortfallKwh: sum(days.map(({ shortfallKwh = 0 }) => shortfallKwh)),
    shortfallCost: sum(days.map(({ shortfallCost = 0 }) => shortfallCost)),
    ...(days[0].unservedKwh !== undefined && added(['unservedKwh', 'unservedCost'], (day) => day)),
    costTerms: added(Object.keys(days[0].costTerms) as (keyof CostTerms)[], (day) => day.costTerms),
    minVoltagePu: Math.min(...days.map(({ minVoltagePu }) => minVoltagePu)),
    maxVoltagePu: Math.max(...days.map(({ maxVoltagePu }) => maxVoltagePu)),
    meanVoltages: days[0].meanVoltages.map(({ bus }, i) => ({
      bus,
      voltagePu: sum(days.map(({ meanVoltages, hours }) => meanVoltages[i].voltagePu * hours)) / totals.hours,
    })),
  });
}

export function markDistanceFromHindsight(schemes: BySchemes<Figures>): void {
  if (!schemes.hindsight) return;
  const priced = ({ objective, shortfallCost = 0, unservedCost = 0 }: Figures): number =>
    objective + shortfallCost + unservedCost;
  const floor = priced(schemes.hindsight);
  for (const figures of Object.values(schemes))
    figures.aboveHindsight = (priced(figures) - floor) / Math.max(Math.abs(floor), 1);
}
