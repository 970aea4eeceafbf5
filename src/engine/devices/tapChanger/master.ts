import { sum } from '../../common/numbers.ts';
import { Levels } from '../../dispatch/exact/mixed/levels.ts';
import type { Milp } from '../../dispatch/exact/mixed/milp.ts';
import type { TapRules } from '../../dispatch/exact/mixed/tapPath.ts';
import { term, type Term } from '../../dispatch/exact/program/program.ts';
import type { TapLimits } from './limits.ts';

/** The tap changer in the master problem. Positions count from the lowest that it can reach. */
export interface TapColumns {
  rules: TapRules;
  /** By period. */
  levels: Levels[];
  /** By period: the positions that the pins leave. */
  ranges: [from: number, to: number][];
  /** What the moves cost in a solution. */
  costOf: (values: Float64Array) => number;
}

/**
 * The tap's position in each period, with its moves paid for and counted. Each step between two positions is counted
 * apart: counting only the net move would let the relaxation drift between mixtures of positions for free. Only rises
 * have columns, since the falls are the rises less the day's net rise.
 */
export function addTapChanger(milp: Milp, { start, movesLeft, min, max, costPerMove }: TapLimits): TapColumns {
  const lowest = Math.max(Math.min(start, ...min), start - movesLeft);
  const highest = Math.min(Math.max(start, ...max), start + movesLeft);
  const position = (): Levels => new Levels(milp, { min: lowest, max: highest, step: 1 });
  const before = position();
  before.confine(start - lowest, start - lowest);
  const levels = min.map(position);
  const moves: Term[] = [
    ...before.steps.map((column) => term(1, column)),
    ...levels[levels.length - 1].steps.map((column) => term(-1, column)),
  ];
  levels.forEach(({ steps }, t) =>
    steps.forEach((column, k) => {
      const rise = milp.addColumn(0, 1);
      milp.addRow([term(1, rise), term(-1, column), term(1, (levels[t - 1] ?? before).steps[k])], 0, Infinity);
      moves.push(term(2, rise));
    }),
  );
  milp.addRow(moves, -Infinity, movesLeft);
  for (const [column, count] of moves) milp.setCost(column, count * costPerMove);
  return {
    rules: { start: start - lowest, moves: movesLeft, costPerMove },
    levels,
    ranges: min.map((least, t) => [Math.max(least, lowest) - lowest, Math.min(max[t], highest) - lowest]),
    costOf: (values) => costPerMove * sum(moves.map((entry) => entry[1] * values[entry[0]])),
  };
}
