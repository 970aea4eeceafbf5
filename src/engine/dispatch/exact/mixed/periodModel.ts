import { term, type Term } from '../program/program.ts';
import type { Levels } from './levels.ts';
import { isSound, type Milp, type Vertex } from './milp.ts';
import { SmallLp } from './smallLp.ts';

/** Σ terms ≥ `least` at the chosen tap, which is given for each of its positions. */
export interface TapRow {
  terms: Term[];
  least: number[];
}

/** A period's own costs at a vertex's prices: Σ terms is `now` at the vertex, and at least `least` at each position. */
export interface PeriodCosts extends TapRow {
  now: number;
}

/** A row over a period's columns alone, as a lower limit, scaled so that its largest entry is 1. */
interface DenseRow {
  entries: Float64Array;
  least: number | number[];
  scale: number;
}

/**
 * One period of the master problem. The relaxation may mix tap positions so that each cut is met only on average,
 * which is far too weak where the voltage has a cost. So the rows that join the periods are priced at a vertex's
 * multipliers, and the period is then solved on its own at each position. The result is also a cut, and one that no
 * mixture can evade.
 */
export class PeriodModel {
  readonly #milp: Milp;
  readonly #tap: Levels;
  /** The milp's columns that belong to the period, and the place of each among them. */
  readonly #columns: number[];
  readonly #places: Map<number, number>;
  readonly #dense: DenseRow[] = [];
  /** The milp's rows that are not priced, with their terms in the period's columns. */
  readonly #own: { index: number; terms: Term[] }[] = [];

  constructor(milp: Milp, tap: Levels, columns: number[]) {
    this.#milp = milp;
    this.#tap = tap;
    this.#columns = columns;
    this.#places = new Map(columns.map((column, place) => [column, place]));
  }

  /** Takes in a row of the milp that has only this period's columns. */
  adopt(index: number): void {
    const { terms, min, max } = this.#milp.rows[index];
    this.#own.push({ index, terms });
    if (min > -Infinity) this.#addDense(terms, min, 1);
    if (max < Infinity) this.#addDense(terms, max, -1);
  }

  addCut(row: TapRow): void {
    if (this.addImplied(row)) this.#addDense(row.terms, row.least, 1);
  }

  /** Adds a row to the milp alone. False if it is too steep for HiGHS, which it would teach nothing anyway. */
  addImplied({ terms, least }: TapRow): boolean {
    if (!least.every(isSound) || !terms.every((entry) => isSound(entry[1]))) return false;
    const steps = this.#tap.steps.map((column, k) => term(least[k] - least[k + 1], column));
    this.#own.push({ index: this.#milp.addRow([...terms, ...steps], least[0], Infinity), terms });
    return true;
  }

  /** Positions outside `from` to `to`, which count from the lowest, cost infinitely much. */
  costsAt({ values, reducedCosts, rowDuals }: Vertex, from: number, to: number): PeriodCosts {
    const columns = this.#columns;
    const cost = new Float64Array(columns.map((column) => reducedCosts[column]));
    for (const { index, terms } of this.#own)
      if (rowDuals[index]) for (const [column, value] of terms) cost[this.#placeOf(column)] += rowDuals[index] * value;
    const lp = new SmallLp(
      cost,
      this.#dense.map(({ entries }) => entries),
    );
    let now = 0;
    columns.forEach((column, j) => {
      lp.min[j] = this.#milp.columns[column].min;
      lp.max[j] = this.#milp.columns[column].max;
      now += cost[j] * values[column];
    });
    const least = this.#tap.values.map((_, k) => {
      if (k < from || k > to) return Infinity;
      this.#dense.forEach(
        ({ least, scale }, i) => (lp.min[columns.length + i] = scale * (typeof least === 'number' ? least : least[k])),
      );
      return lp.solve();
    });
    return { terms: columns.map((column, j) => term(cost[j], column)), least, now };
  }

  #placeOf(column: number): number {
    const place = this.#places.get(column);
    if (place === undefined) throw new Error(`Column ${column} belongs to another period.`);
    return place;
  }

  #addDense(terms: Term[], least: DenseRow['least'], sign: number): void {
    const entries = new Float64Array(this.#columns.length);
    const scale = sign / (terms.reduce((most, entry) => Math.max(most, Math.abs(entry[1])), 0) || 1);
    for (const entry of terms) entries[this.#placeOf(entry[0])] = scale * entry[1];
    this.#dense.push({ entries, least, scale });
  }
}
