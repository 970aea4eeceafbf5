import type { Period, SetPoint } from '../dispatch/schedule.ts';
import type { Levels } from './levels.ts';
import type { Observation } from './observation.ts';

const MEANS = ['gridKw', 'lossKw', 'loadKw', 'reserveKw'] as const;

/** The estimates of one quarter-hour together: means, and the extremes of the voltage. Plain JSON. */
export interface EstimatedQuarter extends Pick<
  Period,
  (typeof MEANS)[number] | 'minVoltagePu' | 'maxVoltagePu' | 'tap'
> {
  count: number;
  /** The feeder head's meter was left out of some of them, as suspect or at the operator's word. */
  isHeadSuspect?: boolean;
  devices: Record<string, SetPoint>;
  /** The load before shedding and the power available before curtailment, and in how many estimates each was told. */
  levels: Levels;
  levelCounts: Record<string, number>;
}

export function withEstimate(
  before: EstimatedQuarter | undefined,
  { period, derived, estimate }: Observation,
): EstimatedQuarter {
  const count = (before?.count ?? 0) + 1;
  const mean = (known: number | undefined, value: number, of = count): number =>
    Number((known === undefined ? value : known + (value - known) / of).toPrecision(7));
  const [levels, levelCounts] = [{ ...before?.levels }, { ...before?.levelCounts }];
  for (const [name, level] of Object.entries(derived)) {
    levelCounts[name] = (levelCounts[name] ?? 0) + 1;
    levels[name] = mean(levels[name], level, levelCounts[name]);
  }
  const devices = Object.entries(period.devices).map(([id, { kw, kvar, on }]) => [
    id,
    { kw: mean(before?.devices[id]?.kw, kw), kvar: mean(before?.devices[id]?.kvar, kvar), on },
  ]);
  const [gridKw, lossKw, loadKw, reserveKw] = MEANS.map((key) => mean(before?.[key], period[key]));
  const isHeadSuspect = before?.isHeadSuspect || estimate.suspects.some(({ channel }) => channel === 'gridKw');
  return {
    count,
    ...(isHeadSuspect && { isHeadSuspect }),
    gridKw,
    lossKw,
    loadKw,
    reserveKw,
    minVoltagePu: Math.min(before?.minVoltagePu ?? Infinity, period.minVoltagePu),
    maxVoltagePu: Math.max(before?.maxVoltagePu ?? 0, period.maxVoltagePu),
    tap: period.tap,
    devices: Object.fromEntries(devices),
    levels,
    levelCounts,
  };
}
