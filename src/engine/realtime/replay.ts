import { InputError } from '../common/inputError.ts';
import { text, type Text } from '../common/text.ts';
import { assess } from '../dispatch/assess.ts';
import { peakAfter } from '../dispatch/peak.ts';
import { plan } from '../dispatch/plan.ts';
import type { Finding, Horizon, Problem, StartState } from '../dispatch/problem.ts';
import type { Period, PeriodSetPoints, Schedule } from '../dispatch/schedule.ts';
import { CancelledError, type SolveControl, type SolveMemory } from '../dispatch/solver.ts';
import { siteForecaster } from '../forecast/forecaster.ts';
import { LEADS } from '../forecast/outlook.ts';
import { completeOrders } from '../measurements/reckoning.ts';
import { horizonOf, periodsOf } from '../series/horizon.ts';
import type { Profiles } from '../series/profiles.ts';
import type { Site } from '../site/schema.ts';
import { decideOn, methodOf } from './decide.ts';
import type { LargestMove, Decision } from './decision.ts';
import { economicProblem } from './economic.ts';
import { figuresOf, markDistanceFromHindsight, type BySchemes, type Figures } from './figures.ts';
import { ordersOf, type Orders } from './orders.ts';
import { isNearPeak } from './peakRisk.ts';
import { Plant } from './plant.ts';
import { MeteredWatch, type Rehearsal, type RehearsedAlarm } from './rehearsal.ts';
import { isCorrecting, STEP_MINUTES, type CorrectingScheme, type Scheme } from './scheme.ts';

export interface ReplayRequest {
  site: Site;
  /** Both hold the day, and as much as there is from `historyStartMs`. */
  dayAhead: Profiles;
  actuals: Profiles;
  day: string;
  schemes: readonly Scheme[];
  gamma: number;
  /** Quarter-hours at which the operator says "Correct now". */
  forcedMs?: number[];
  rehearsal?: Rehearsal;
  /** In a range: what the day before left, and a peak that the days after are expected to force. */
  start?: StartState;
  expectedPeakKw?: number;
  /** Where the two series came from, for a fault to name. */
  files?: Record<'dayAhead' | 'actuals', string>;
}

/** The realised day. */
export interface Replay extends Schedule, Figures {
  scheme: Scheme;
  day: string;
  /** One for each test, whether or not it led to a new plan. */
  corrections: (Omit<Decision, 'correction' | 'outlook'> & { changes?: LargestMove[] })[];
  /** In a rehearsal of a correcting scheme: what the operator would have been told. */
  alarms?: RehearsedAlarm[];
}

interface SchemeRun {
  replay: Replay;
  figures: Figures;
  decisions: Decision[];
  /** The feeder's true state at midnight. */
  end: StartState;
}

interface Course {
  setPoints: PeriodSetPoints[];
  /** After the last of them. */
  state: StartState;
  decisions: Decision[];
  alarms?: RehearsedAlarm[];
}

const SERIES_NAMES = { dayAhead: text('Forecast', '日前预测'), actuals: text('Actuals', '实测数据') };

/** Throws an InputError unless both series hold the whole day. */
export function horizonsOf(request: ReplayRequest): Record<'dayAhead' | 'actuals', Horizon> {
  const horizonIn = (series: 'dayAhead' | 'actuals'): Horizon => {
    try {
      const site = (series === 'actuals' && request.rehearsal?.truth) || request.site;
      return horizonOf(site, request[series], request.day, STEP_MINUTES);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (request.files) throw error.inFile(request.files[series]);
      const { en, zh } = SERIES_NAMES[series];
      const placed = (place: Text): Text => text(`${en}, ${place.en}`, `${zh}，${place.zh}`);
      throw new InputError(error.faults.map((fault) => ({ ...fault, place: placed(fault.place) })));
    }
  };
  return { dayAhead: horizonIn('dayAhead'), actuals: horizonIn('actuals') };
}

/** One day's inputs and plans, shared by the schemes. */
export class DayReplay {
  readonly forecast: Horizon;
  readonly actual: Problem;
  readonly #request: ReplayRequest;
  readonly #control: SolveControl;
  #dayAheadPlan?: Promise<Schedule>;

  constructor(request: ReplayRequest, control: SolveControl) {
    const { dayAhead, actuals } = horizonsOf(request);
    this.forecast = dayAhead;
    // Every scheme knows the same of the next day, which is not replayed with this one.
    const horizon = { ...actuals, ...(dayAhead.ahead && { ahead: dayAhead.ahead }) };
    this.actual = { site: request.rehearsal?.truth ?? request.site, horizon, start: request.start };
    this.#request = request;
    this.#control = { nowMs: control.nowMs, isCancelled: control.isCancelled };
  }

  /** What the day starts with. */
  #planOf(scheme: Scheme): Promise<Schedule> {
    const { site, start, expectedPeakKw } = this.#request;
    const solve = (problem: Problem): Promise<Schedule> =>
      plan({ ...problem, start, expectedPeakKw }, { isQuick: true }, this.#control);
    if (scheme === 'economic') return solve(economicProblem(site, this.forecast));
    if (scheme === 'hindsight') return solve(this.actual);
    return (this.#dayAheadPlan ??= solve({ site, horizon: this.forecast }));
  }

  async run(scheme: Scheme, onProgress?: (fraction: number) => void): Promise<SchemeRun> {
    const { day } = this.#request;
    const startMs = this.#control.nowMs();
    const { periods, solver } = await this.#planOf(scheme);
    const { setPoints, state, decisions, alarms } = isCorrecting(scheme)
      ? await this.#correctAlong(scheme, periods, onProgress)
      : this.#follow(scheme, periods);
    const { schedule } = assess(this.actual, setPoints, { isQuick: true });
    const figures = figuresOf(this.actual, schedule, decisions, scheme);
    const solveMs = this.#control.nowMs() - startMs;
    return {
      replay: {
        scheme,
        day,
        solver,
        solveMs,
        ...figures,
        ...schedule,
        corrections: decisions.map(briefly),
        ...(alarms && { alarms }),
      },
      figures,
      decisions,
      end: { ...state, peakKw: figures.peakKw },
    };
  }

  #follow(scheme: Scheme, planned: Period[]): Course {
    const plant = new Plant(this.actual);
    const run: Course = { setPoints: [], state: this.actual.start ?? {}, decisions: [] };
    for (const [t, period] of planned.entries()) {
      const { setPoints, state } = plant.step(
        t,
        run.state,
        this.#atPlant(ordersOf(this.#request.site, period, scheme)),
      );
      run.setPoints.push(setPoints);
      run.state = state;
    }
    return run;
  }

  /** The true feeder may have devices that the controller does not know. */
  #atPlant(orders: Orders, state: StartState = {}): Orders {
    return this.#request.rehearsal ? completeOrders(this.actual.site, state, orders) : orders;
  }

  async #correctAlong(
    scheme: CorrectingScheme,
    planned: Period[],
    onProgress?: (fraction: number) => void,
  ): Promise<Course> {
    const { site, dayAhead, gamma, forcedMs = [], rehearsal, start = {}, expectedPeakKw } = this.#request;
    const { timesMs } = this.forecast;
    const watch = rehearsal && new MeteredWatch(site, rehearsal, this.forecast, this.#request.actuals, start);
    const { actuals } = watch ?? this.#request;
    const forecaster = siteForecaster({ site, dayAhead, actuals, timeMs: timesMs[0] }, methodOf(scheme));
    const plant = new Plant(this.actual);
    const memory: SolveMemory = {};
    const active = [...planned];
    const run: Course = { setPoints: [], state: start, decisions: [], alarms: watch?.alarms };
    let importKw: number | undefined;
    let found: Finding | undefined;
    for (const [t, timeMs] of timesMs.entries()) {
      const { state } = run;
      const isForced = forcedMs.includes(timeMs);
      const present = watch?.present(found);
      const seen = watch?.state ?? state;
      const isDue = t % LEADS === 0 || isForced || present?.isLimitBroken || present?.hasChanged;
      const isForPeak =
        !isDue &&
        scheme === 'rolling' &&
        isNearPeak({ site, start: seen, expectedPeakKw }, [watch ? watch.importKw : importKw, active[t].gridKw]);
      if (isDue || isForPeak) {
        if (this.#control.isCancelled?.()) throw new CancelledError();
        const known = { actuals, periods: active.slice(t), state: seen, present };
        const situation = { site, scheme, gamma, timeMs, dayAhead, ...known, expectedPeakKw, isForced, isForPeak };
        const [restOfDay, outlook] = [periodsOf(this.forecast, t), forecaster.outlookAt(timeMs)];
        const decision = await decideOn(situation, restOfDay, outlook, { isQuick: true, memory }, this.#control);
        const corrected = decision.correction?.schedule.periods ?? [];
        active.splice(t, corrected.length, ...corrected);
        if (decision.correction) found = decision.correction.problem.found;
        run.decisions.push(decision);
        onProgress?.(t / timesMs.length);
      }
      const orders = ordersOf(site, active[t], scheme);
      const { setPoints, state: after } = plant.step(t, state, this.#atPlant(orders, state));
      const { feeder } = plant;
      const isSolved = Boolean(watch ?? site.grid.demandCharge) && feeder.run(t, setPoints);
      watch?.read({ feeder, isSolved, period: t, setPoints, before: state, after }, orders);
      run.setPoints.push(setPoints);
      importKw = isSolved ? feeder.flow.gridKw : undefined;
      run.state = { ...after, ...peakAfter(site, state, [{ gridKw: importKw ?? 0 }]) };
    }
    return run;
  }
}

function briefly(decision: Decision): Replay['corrections'][number] {
  const { time, deviation, triggered, cause, outcome, summary, gain, relief, rebalancing, correction } = decision;
  return {
    time,
    deviation,
    triggered,
    cause,
    outcome,
    summary,
    gain,
    relief,
    rebalancing,
    changes: correction?.changes,
  };
}

export async function runSchemes<Kept>(
  request: ReplayRequest,
  control: SolveControl,
  keep: (run: SchemeRun) => Kept,
): Promise<BySchemes<Kept>> {
  const day = new DayReplay(request, control);
  const kept: BySchemes<Kept> = {};
  for (const [done, scheme] of request.schemes.entries()) {
    const report = (fraction: number): void =>
      control.onProgress?.({ fraction: (done + fraction) / request.schemes.length });
    kept[scheme] = keep(await day.run(scheme, report));
    report(1);
  }
  return kept;
}

/** Steps through a day against its actuals, under each scheme asked for. */
export async function replayDay(request: ReplayRequest, control: SolveControl): Promise<BySchemes<Replay>> {
  const replays = await runSchemes(request, control, ({ replay }) => replay);
  markDistanceFromHindsight(replays);
  return replays;
}
