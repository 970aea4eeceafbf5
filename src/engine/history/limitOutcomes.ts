import { deadbandOf, isDoubted, type AlarmBreach } from '../alarms/limitAlarms.ts';
import { TOLERANCE_KW, TOLERANCE_PU, type Breach, type ViolationKind } from '../dispatch/schedule.ts';
import type { Site } from '../site/schema.ts';
import type { TimelinePeriod } from './timeline.ts';

/** A period with the highest share of its rating that any branch carries. */
export type LoadedPeriod = TimelinePeriod & { loading?: number };

/** One of the network's limits, as a figure of each period. */
interface Limit extends Pick<Breach, 'kind' | 'side'> {
  bound: number;
  /** Whether the figure must stay under `bound`, and not over it. */
  isCeiling: boolean;
  tolerance: number;
  deadband: number;
  valueOf: (period: LoadedPeriod) => number;
}

/** What a change does about one limit that is broken with it or without it. */
export interface LimitOutcome extends Pick<Breach, 'kind' | 'side'> {
  timing: 'present' | 'foreseen';
  effect: 'clears' | 'eases' | 'stays' | 'worsens' | 'breaks';
  /** When the limit is worst broken: with the change, or else without it. */
  timeMs: number;
  /** In pu or kW, with export positive; a branch's loading is a share of its rating. */
  bound: number;
  without: number;
  with: number;
}

const LOADING_TOLERANCE = 1e-4;
const LOADING_DEADBAND = 0.01;

function limitsOf(site: Site): Limit[] {
  const { grid, voltageLimitsPu } = site;
  const limit = (kind: ViolationKind, side: Limit['side'], bound: number, valueOf: Limit['valueOf']): Limit => ({
    kind,
    side,
    bound,
    valueOf,
    isCeiling: side === 'max' || kind === 'tieLine',
    tolerance: kind === 'voltage' ? TOLERANCE_PU : TOLERANCE_KW,
    deadband: deadbandOf(site, { kind, side, where: 'grid', amount: 0, time: '' }),
  });
  return [
    limit('voltage', 'min', voltageLimitsPu[0], ({ minVoltagePu }) => minVoltagePu),
    limit('voltage', 'max', voltageLimitsPu[1], ({ maxVoltagePu }) => maxVoltagePu),
    limit('tieLine', 'max', grid.maxImportKw, ({ gridKw }) => gridKw),
    limit('tieLine', 'min', grid.maxExportKw, ({ gridKw }) => -gridKw),
    {
      ...limit('branch', 'max', 1, ({ loading = 0 }) => loading),
      tolerance: LOADING_TOLERANCE,
      deadband: LOADING_DEADBAND,
    },
    // With none required, the reserve is short only where the import is over its limit.
    ...(grid.reserveKw > 0 ? [limit('reserve', 'min', grid.reserveKw, ({ reserveKw }) => reserveKw)] : []),
  ];
}

const excessOf = ({ bound, isCeiling, valueOf }: Limit, period: LoadedPeriod): number =>
  isCeiling ? valueOf(period) - bound : bound - valueOf(period);

function outcomeOf(
  limit: Limit,
  timing: LimitOutcome['timing'],
  [without, changed]: LoadedPeriod[][],
  threshold: number,
): LimitOutcome[] {
  if (!changed.length) return [];
  const [before, after] = [without, changed].map((periods) =>
    periods.reduce((worst, period) => (excessOf(limit, period) > excessOf(limit, worst) ? period : worst)),
  );
  const [was, is] = [excessOf(limit, before), excessOf(limit, after)];
  if (was <= threshold && is <= threshold) return [];
  const degree = Math.abs(is - was) < limit.deadband / 2 ? 'stays' : is < was ? 'eases' : 'worsens';
  const effect = is <= threshold ? 'clears' : was <= threshold ? 'breaks' : degree;
  const { kind, side, bound, valueOf } = limit;
  const { timeMs } = effect === 'clears' ? before : after;
  return [{ kind, side, timing, effect, timeMs, bound, without: valueOf(before), with: valueOf(after) }];
}

/**
 * Each limit in period `present`, if there is one, and at its worst in the periods after. As with alarms, a limit that
 * is broken now must come right back within itself, and any other counts as broken only beyond its deadband.
 */
export function limitOutcomes(
  site: Site,
  courses: LoadedPeriod[][],
  present: number,
  brokenNow: AlarmBreach[],
): LimitOutcome[] {
  const limits = limitsOf(site);
  const part = (from: number, to?: number): LoadedPeriod[][] => courses.map((periods) => periods.slice(from, to));
  const isBroken = ({ kind, side }: Limit): boolean =>
    brokenNow.some((one) => one.kind === kind && one.side === side && !isDoubted(one));
  const now = limits.flatMap((limit) => {
    if (present < 0) return [];
    if (!isBroken(limit)) return outcomeOf(limit, 'present', part(present, present + 1), limit.deadband);
    // Held against the figure that the alarm shows, though the change may only begin with the next quarter-hour.
    return outcomeOf(
      limit,
      'present',
      [courses[0].slice(0, 1), courses[1].slice(present, present + 1)],
      limit.tolerance,
    );
  });
  const later = limits
    .flatMap((limit) => outcomeOf(limit, 'foreseen', part(present + 1), limit.deadband))
    .filter(
      ({ kind, side, effect }) => effect !== 'clears' || !now.some((one) => one.kind === kind && one.side === side),
    );
  return [...now, ...later];
}
