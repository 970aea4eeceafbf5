import type { Random } from '../../common/random.ts';
import { clamp } from '../../common/numbers.ts';
import { isSwitchedOn } from './chance.ts';

/** A position in the unit cube, row by row. Its first entries are switches, and `isOn` holds what they drew. */
export interface Candidate {
  position: Float64Array;
  isOn: Uint8Array;
  fitness: number;
}

/** For a day on which most gains need energy moved from one stretch of periods to another. */
export interface Exchange {
  /** To draw from. */
  rows: number[];
  /** The longest stretch, in columns. */
  widest: number;
}

export interface SearchSpace {
  rows: number;
  columns: number;
  switchRows: number;
  /** Chaotic trials around the best, for each bat in each iteration. */
  trialsPerBat: number;
  exchange?: Exchange;
  /** Lower is better. It may move the candidate to where its repair put it. */
  fitnessOf(candidate: Candidate): number;
  /** The candidate just priced is the best so far. */
  onBest?(): void;
  onIteration?(): void;
}

/** The cumulative shares of the kinds of step; the rest level a stretch of one row. */
const SHARE = { single: 0.2, alongRow: 0.45, acrossRows: 0.6, stretch: 0.78 };

function shift(position: Float64Array, k: number, by: number): number {
  const before = position[k];
  position[k] = clamp(before + by, 0, 1);
  return position[k] - before;
}

/**
 * One step of the chaotic search: a Tent-map value moves a few coordinates, within a radius that narrows as the
 * search goes on. A step in all of a day's coordinates at once would almost never improve on the best.
 */
export function disturb(
  { position, isOn }: Candidate,
  { rows, columns, switchRows, exchange }: SearchSpace,
  progress: number,
  chaos: () => number,
  random: Random,
): void {
  const pick = (count: number): number => Math.floor(count * random());
  const row = exchange ? exchange.rows[pick(exchange.rows.length)] : pick(rows);
  const first = row * columns;
  const column = pick(columns);
  const step = 2 * (2 * chaos() - 1) * 10 ** (-random() * (1.5 + 2 * progress));
  const kind = row < switchRows ? 1 : random();

  if (exchange && kind >= SHARE.single && kind < SHARE.stretch) {
    const width = Math.min(columns, 1 + Math.floor(exchange.widest * random() ** 2));
    const [from, to] = [pick(columns - width + 1), pick(columns - width + 1)];
    const other = exchange.rows[pick(exchange.rows.length)];
    // Half the time another device goes the opposite way, which leaves the import about as it was.
    const ratio = random() < 0.5 && other !== row && other >= switchRows ? 3 ** (2 * random() - 1) : 0;
    for (let k = 0; k < width; k++) {
      const moved = shift(position, first + from + k, step);
      shift(position, first + to + k, -moved);
      shift(position, other * columns + to + k, -shift(position, other * columns + from + k, -moved * ratio));
    }
    return;
  }

  if (kind < SHARE.acrossRows) {
    const moved = shift(position, first + column, step);
    if (kind < SHARE.single) return;
    // An equal and opposite step along a row moves a battery's energy from one period to another.
    if (rows > 1 && kind < SHARE.alongRow) shift(position, first + pick(columns), -moved);
    else {
      const other = rows > 1 ? (switchRows + pick(rows - switchRows)) * columns + column : pick(columns);
      shift(position, other, moved * 3 * (random() - 0.7));
    }
    return;
  }

  const length = Math.floor((2 * columns) ** random());
  const from = Math.max(0, column - pick(length));
  const to = Math.min(columns, from + length);
  const level = random() < 0.3 ? position[first + column] : clamp(2 * chaos() - 0.5, 0, 1);
  for (let k = first + from; k < first + to; k++) {
    if (kind < SHARE.stretch) shift(position, k, step);
    else position[k] = level;
    if (k < isOn.length) isOn[k] = Number(isSwitchedOn(position[k], random));
  }
}
