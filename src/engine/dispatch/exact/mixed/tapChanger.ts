import type { Day } from '../day.ts';
import type { Term } from '../program/program.ts';
import { Levels } from './levels.ts';
import type { Milp } from './milp.ts';

/** The tap's position in each period, with its moves paid for and counted. */
export function addTapChanger(milp: Milp, { problem, envelope }: Day): Levels[] {
  const { start, movesLeft, min, max } = envelope.tap;
  const cost = problem.site.grid.tapChanger?.costPerMove ?? 0;
  const moves: Term[] = [];
  let last = { constant: start, terms: [] as Term[] };
  const taps = min.map((_, t) => {
    const tap = new Levels(milp, Math.max(min[t], start - movesLeft), Math.min(max[t], start + movesLeft), 1);
    const next = tap.express((position) => position);
    const [up, down] = [milp.addColumn(0, movesLeft, cost), milp.addColumn(0, movesLeft, cost)];
    const before = last.terms.map(([column, value]): Term => [column, -value]);
    const total = last.constant - next.constant;
    milp.addRow([...next.terms, ...before, [up, -1], [down, 1]], total, total);
    moves.push([up, 1], [down, 1]);
    last = next;
    return tap;
  });
  milp.addRow(moves, 0, movesLeft);
  return taps;
}
