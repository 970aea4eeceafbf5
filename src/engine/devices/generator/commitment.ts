import type { Milp } from '../../dispatch/exact/mixed/milp.ts';
import { term, type Term } from '../../dispatch/exact/program/program.ts';
import { periodsToHold, type GeneratorLimits } from './limits.ts';
import type { Generator } from './schema.ts';

type UnitColumns = Record<'kw' | 'on' | 'start' | 'stop', number>;

/**
 * Unit commitment with three variables a period: the state u, a start v and a stop w. With P the output, whose columns
 * are `kw`, and a prime for the period before:
 *
 *   u − u′ = v − w,   minKw · u ≤ P ≤ maxKw · u,   Σ v ≤ u over the up time,   Σ w ≤ 1 − u over the down time
 *
 * Returns the columns of u.
 */
export function addCommitment(
  milp: Milp,
  { commitment }: Generator,
  limits: GeneratorLimits,
  kw: number[],
  hours: number,
): number[] {
  if (!commitment) return kw.map(() => milp.addColumn(1, 1));
  const unit = limits.forcedOn.map((forced, t): UnitColumns => ({
    kw: kw[t],
    on: milp.addColumn(Number(forced === true), Number(forced !== false), 0, true),
    start: milp.addColumn(0, 1, commitment.startupCost),
    stop: milp.addColumn(0, 1, commitment.shutdownCost),
  }));
  if (!commitment.startupCost) milp.freeSwitches.push(...unit.map(({ start }) => start));
  if (!commitment.shutdownCost) milp.freeSwitches.push(...unit.map(({ stop }) => stop));
  const upPeriods = Math.max(1, periodsToHold(commitment.minUpHours, hours));
  const downPeriods = Math.max(1, periodsToHold(commitment.minDownHours, hours));
  const fixed = (value: number): number => milp.addColumn(value, value);
  const before = { kw: fixed(limits.start.kw ?? 0), on: fixed(Number(limits.start.on)) };
  let lastOut = -1;
  unit.forEach(({ kw: output, on, start, stop }, t) => {
    const last = unit[t - 1] ?? before;
    milp.addRow([term(1, on), term(-1, last.on), term(-1, start), term(1, stop)], 0, 0);
    milp.addRow([term(1, output), term(-limits.minKw[t], on)], 0, Infinity);
    milp.addRow([term(1, output), term(-limits.maxKw[t], on)], -Infinity, 0);
    // A unit that is taken out need not complete its up time.
    if (limits.isOut[t]) lastOut = t;
    const starts = unit.slice(Math.max(0, t - upPeriods + 1, lastOut), t + 1).map((period) => term(1, period.start));
    const stops = unit.slice(Math.max(0, t - downPeriods + 1), t + 1).map((period) => term(1, period.stop));
    milp.addRow([...starts, term(-1, on)], -Infinity, 0);
    milp.addRow([...stops, term(1, on)], -Infinity, 1);
    if (t || limits.start.kw !== undefined) addRamps(milp, limits, unit[t], last, t);
  });
  return unit.map(({ on }) => on);
}

/**
 *   P − P′ ≤ up · (u − v) + startKw · v − minKw′ · w,      P ≤ maxKw · (u − v) + startKw · v
 *   P′ − P ≤ down · (u − v) + stopKw · w − minKw · v,      P′ ≤ maxKw′ · (u′ − w) + stopKw · w
 */
function addRamps(
  milp: Milp,
  limits: GeneratorLimits,
  now: UnitColumns,
  last: Pick<UnitColumns, 'kw' | 'on'>,
  t: number,
): void {
  const { ramp, availableKw, minKw, maxKw } = limits;
  const { kw, on, start, stop } = now;
  const atMostZero = (...terms: Term[]): void => void milp.addRow(terms, -Infinity, 0);
  const [lastMinKw, lastMaxKw] = t ? [minKw[t - 1], maxKw[t - 1]] : [0, limits.start.kw ?? 0];
  const { upKw } = ramp;
  if (upKw < maxKw[t]) {
    const startKw = Math.min(ramp.startKw, maxKw[t]);
    atMostZero(term(1, kw), term(-1, last.kw), term(-upKw, on), term(upKw - startKw, start), term(lastMinKw, stop));
    atMostZero(term(1, kw), term(-maxKw[t], on), term(maxKw[t] - startKw, start));
  }
  // A unit may always fall to what is available.
  if (ramp.downKw >= lastMaxKw || !availableKw[t]) return;
  const downKw = Math.max(ramp.downKw, lastMaxKw - availableKw[t]);
  const stopKw = Math.min(ramp.stopKw, lastMaxKw);
  atMostZero(term(1, last.kw), term(-1, kw), term(-downKw, on), term(downKw + minKw[t], start), term(-stopKw, stop));
  atMostZero(term(1, last.kw), term(-lastMaxKw, last.on), term(lastMaxKw - stopKw, stop));
}
