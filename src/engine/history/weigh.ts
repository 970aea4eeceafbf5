import { isDoubted, type AlarmBreach } from '../alarms/limitAlarms.ts';
import { branchName } from '../common/text.ts';
import { QUARTER_HOUR_MS } from '../common/time.ts';
import { highestImportKw } from '../dispatch/peak.ts';
import { demandChargeOf } from '../dispatch/prices.ts';
import type { Problem } from '../dispatch/problem.ts';
import type { Period } from '../dispatch/schedule.ts';
import { verify } from '../dispatch/verify/verify.ts';
import { completeOrders } from '../measurements/reckoning.ts';
import { networkStateOf } from '../network/networkState.ts';
import { holdOrdersAt, steadyOrders } from '../realtime/hold.ts';
import { ordersOf } from '../realtime/orders.ts';
import { Plant } from '../realtime/plant.ts';
import type { Scheme } from '../realtime/scheme.ts';
import { shortfallOf } from '../realtime/shortfall.ts';
import { changesBetween, isNotable, type SetPointChange } from './changes.ts';
import { comparePeaks, compareTimelines, type DayComparison } from './compare.ts';
import { limitOutcomes, type LimitOutcome, type LoadedPeriod } from './limitOutcomes.ts';
import { rebooked } from './peakBookings.ts';
import { periodAt, type TimelinePeriod } from './timeline.ts';

/** Two courses for the rest of a day. Plain JSON. */
export interface Alternatives {
  /** The state and forecast that both meet. Its pins are the outages. */
  problem: Problem;
  scheme: Scheme;
  /** Empty where no plan is active, and the devices do as they do with no orders. */
  without: TimelinePeriod[];
  changed: TimelinePeriod[];
  /** When the change first acts. */
  fromMs: number;
  /** The first period as the meters show it. */
  measured?: { period: Period; breaches: AlarmBreach[] };
}

/** From `fromMs` to midnight: `a` without a change, and `b` with it. */
export interface Weighing extends DayComparison {
  /** Whether both start from the measured state, or from the planned one. */
  basis: 'measured' | 'planned';
  fromMs: number;
  limits: LimitOutcome[];
  /** The moves worth an operator's attention in the first period of the change. */
  firstMoves: SetPointChange[];
  /** The devices that are out, and still get orders without the change. */
  orderedWhileOut: string[];
  /** What the stores lack of their final levels at midnight. */
  shortfallKwh: Record<'a' | 'b', number>;
}

/** What the feeder does under a timeline's orders, by AC power flow. */
function courseOf({ problem, scheme }: Alternatives, timeline: TimelinePeriod[]): LoadedPeriod[] {
  const { site, horizon, start = {}, pins = [] } = problem;
  const steady = steadyOrders(problem);
  const orders = horizon.timesMs.map((timeMs, t) => {
    const planned = periodAt(timeline, timeMs);
    // A consumer needs its energy with or without a plan.
    const given = planned ? ordersOf(site, planned, scheme) : { tap: start.tap ?? 0, devices: steady[t] };
    return holdOrdersAt(site, completeOrders(site, start, given), pins, timeMs);
  });
  // A device that is out gives nothing at once, whatever its ramps or its last reading.
  const setPoints = new Plant(problem, horizon.stepMinutes / 60)
    .follow(orders)
    .map((followed, t) => holdOrdersAt(site, followed, pins, horizon.timesMs[t]));
  const network = site.network.branches.some(({ maxKva }) => maxKva) ? networkStateOf(problem, setPoints) : undefined;
  const { periods, periodTerms } = verify(problem, setPoints);
  return periods.map((period, t) => {
    const loading = network?.branches.reduce(
      (most, { maxKva = Infinity }, i) => Math.max(most, network.branchKva[t][i] / maxKva),
      0,
    );
    const { demandCharge } = periodTerms[t];
    return {
      ...period,
      timeMs: horizon.timesMs[t],
      minutes: horizon.stepMinutes,
      scheduleId: 0,
      loading,
      demandCharge,
    };
  });
}

/**
 * The model is never quite the feeder. The running quarter-hour is therefore moved onto the figures that the alarms
 * show, and the change is worth what the model says that it adds to those.
 */
function anchor({ problem: { site }, measured }: Alternatives, courses: LoadedPeriod[][], count: number): void {
  const modelled = { ...courses[0][0] };
  if (!measured || modelled.isCollapsed || measured.period.isCollapsed) return;
  const sound = measured.breaches.filter((breach) => !isDoubted(breach));
  const beyond = (side: 'min' | 'max'): number[] =>
    sound.flatMap((one) => (one.kind === 'voltage' && one.side === side ? one.amount : []));
  const [minPu, maxPu] = site.voltageLimitsPu;
  const { gridKw, reserveKw } = measured.period;
  const real = {
    gridKw,
    reserveKw,
    minVoltagePu: Math.min(measured.period.minVoltagePu, ...beyond('min').map((amount) => minPu - amount)),
    maxVoltagePu: Math.max(measured.period.maxVoltagePu, ...beyond('max').map((amount) => maxPu + amount)),
  };
  const overloads = sound.flatMap(({ kind, where, amount }) => {
    const maxKva = kind === 'branch' && site.network.branches.find((one) => branchName(one) === where)?.maxKva;
    return maxKva ? 1 + amount / maxKva : [];
  });
  const share = overloads.length ? Math.max(...overloads) - (modelled.loading ?? 0) : 0;
  for (const period of courses.flatMap((periods) => periods.slice(0, count))) {
    if (period.isCollapsed) continue;
    for (const key of Object.keys(real) as (keyof typeof real)[]) period[key] += real[key] - modelled[key];
    if (period.loading !== undefined) period.loading += share;
  }
}

/** A device that is out does nothing either way, but its orders still change. */
function withIdleOrders({ problem: { pins = [] }, without }: Alternatives, course: LoadedPeriod[]): LoadedPeriod[] {
  return course.map((period) => {
    const planned = periodAt(without, period.timeMs)?.devices ?? {};
    const out = pins.filter(
      ({ device, fromMs, toMs }) => planned[device] && fromMs <= period.timeMs && period.timeMs < toMs,
    );
    const ordered = out.map(({ device }) => [
      device,
      { kw: planned[device].kw, kvar: planned[device].kvar, on: planned[device].on },
    ]);
    return { ...period, devices: { ...period.devices, ...Object.fromEntries(ordered) } };
  });
}

/** Both courses from one state and under one forecast, so that every difference is the change's doing. */
export function weigh(alternatives: Alternatives): Weighing {
  const { problem, without, changed, measured } = alternatives;
  const { site, horizon, pins = [] } = problem;
  const courses = [courseOf(alternatives, without), courseOf(alternatives, changed)];
  const [a, b] = courses;
  const first = Math.max(
    0,
    horizon.timesMs.findLastIndex((timeMs) => timeMs <= alternatives.fromMs),
  );
  const fromMs = horizon.timesMs[first];
  const present = !measured ? -1 : fromMs - horizon.timesMs[0] <= QUARTER_HOUR_MS ? first : 0;
  anchor(alternatives, courses, present + 1);
  const { pricePerKw, peakKw } = demandChargeOf(problem);
  const soFarKw = Math.max(peakKw, highestImportKw(a.slice(0, first)));
  // The anchor has moved imports that may set the peak.
  const [restA, restB] = courses.map((course) =>
    pricePerKw ? rebooked(course.slice(first), pricePerKw, soFarKw) : course.slice(first),
  );
  const asOrdered = withIdleOrders(alternatives, restA);
  const comparison = compareTimelines(asOrdered, restB, site);
  const peak = comparePeaks(site, soFarKw, restA, restB);
  return {
    ...comparison,
    peak: peak && { ...peak, isExpected: soFarKw >= peakKw + 0.5 },
    basis: measured ? 'measured' : 'planned',
    fromMs,
    limits: limitOutcomes(site, courses, present, measured?.breaches ?? []),
    firstMoves: comparison.changes.filter((change) => change.timeMs === fromMs && isNotable(change)),
    orderedWhileOut: [...new Set(pins.map(({ device }) => device))].filter((id) =>
      asOrdered.some((period, t) => changesBetween(site, period, a[first + t], 0).some(({ device }) => device === id)),
    ),
    shortfallKwh: { a: shortfallOf(problem, a).shortfallKwh, b: shortfallOf(problem, b).shortfallKwh },
  };
}
