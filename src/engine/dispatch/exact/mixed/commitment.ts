import type { Generator } from '../../../site/schema.ts';
import type { GeneratorEnvelope } from '../../envelope.ts';
import { periodsToHold } from '../../limits/unitReach.ts';
import type { Term } from '../program/program.ts';
import type { Milp } from './milp.ts';

interface UnitColumns {
  kw: number;
  on: number;
  start: number;
  stop: number;
}

/** A unit's state in each period, tied to its output columns `kw`. Returns the state's columns. */
export function addCommitment(
  milp: Milp,
  { commitment }: Generator,
  limits: GeneratorEnvelope,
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
  const upPeriods = Math.max(1, periodsToHold(commitment.minUpHours, hours));
  const downPeriods = Math.max(1, periodsToHold(commitment.minDownHours, hours));
  const fixed = (value: number): number => milp.addColumn(value, value);
  const before = { kw: fixed(limits.start.kw ?? 0), on: fixed(Number(limits.start.on)) };
  let lastOut = -1;
  unit.forEach(({ kw: output, on, start, stop }, t) => {
    const last = unit[t - 1] ?? before;
    milp.addRow(
      [
        [on, 1],
        [last.on, -1],
        [start, -1],
        [stop, 1],
      ],
      0,
      0,
    );
    milp.addRow(
      [
        [output, 1],
        [on, -limits.minKw[t]],
      ],
      0,
      Infinity,
    );
    milp.addRow(
      [
        [output, 1],
        [on, -limits.maxKw[t]],
      ],
      -Infinity,
      0,
    );
    // Being taken out ends what a start owes.
    if (limits.isOut[t]) lastOut = t;
    const starts = unit.slice(Math.max(0, t - upPeriods + 1, lastOut), t + 1).map((period): Term => [period.start, 1]);
    const stops = unit.slice(Math.max(0, t - downPeriods + 1), t + 1).map((period): Term => [period.stop, 1]);
    milp.addRow([...starts, [on, -1]], -Infinity, 0);
    milp.addRow([...stops, [on, 1]], -Infinity, 1);
    if (t || limits.start.kw !== undefined) addRamps(milp, limits, unit[t], last, t);
  });
  return unit.map(({ on }) => on);
}

function addRamps(
  milp: Milp,
  limits: GeneratorEnvelope,
  now: UnitColumns,
  last: Pick<UnitColumns, 'kw' | 'on'>,
  t: number,
): void {
  const { ramp, availableKw, minKw, maxKw } = limits;
  const [lastMinKw, lastMaxKw] = t ? [minKw[t - 1], maxKw[t - 1]] : [0, limits.start.kw ?? 0];
  if (ramp.upKw < maxKw[t]) {
    const startKw = Math.min(ramp.startKw, maxKw[t]);
    milp.addRow(
      [
        [now.kw, 1],
        [last.kw, -1],
        [now.on, -ramp.upKw],
        [now.start, ramp.upKw - startKw],
        [now.stop, lastMinKw],
      ],
      -Infinity,
      0,
    );
    milp.addRow(
      [
        [now.kw, 1],
        [now.on, -maxKw[t]],
        [now.start, maxKw[t] - startKw],
      ],
      -Infinity,
      0,
    );
  }
  // A unit may always fall to what is available.
  if (ramp.downKw >= lastMaxKw || !availableKw[t]) return;
  const downKw = Math.max(ramp.downKw, lastMaxKw - availableKw[t]);
  const stopKw = Math.min(ramp.stopKw, lastMaxKw);
  milp.addRow(
    [
      [last.kw, 1],
      [now.kw, -1],
      [now.on, -downKw],
      [now.start, downKw + minKw[t]],
      [now.stop, -stopKw],
    ],
    -Infinity,
    0,
  );
  milp.addRow(
    [
      [last.kw, 1],
      [last.on, -lastMaxKw],
      [now.stop, lastMaxKw - stopKw],
    ],
    -Infinity,
    0,
  );
}
