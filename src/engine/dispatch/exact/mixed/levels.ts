import { sum } from '../../../common/numbers.ts';
import { term, type Term } from '../program/program.ts';
import type { Milp } from './milp.ts';

/** A choice among ordered values, as one binary for each step up. Any function of the choice is then linear. */
export class Levels {
  readonly steps: number[];
  readonly values: number[];
  readonly #milp: Milp;

  constructor(milp: Milp, { min, max, step }: { min: number; max: number; step: number }) {
    this.#milp = milp;
    this.values = Array.from({ length: Math.round((max - min) / step) + 1 }, (_, k) => min + k * step);
    this.steps = this.values.slice(1).map(() => milp.addColumn(0, 1, 0, true));
    this.steps.slice(1).forEach((column, k) => milp.addRow([term(1, this.steps[k]), term(-1, column)], 0, Infinity));
  }

  /** Allows only the values at these places in `values`, and those between. */
  confine(from: number, to: number): void {
    this.steps.forEach((column, k) => this.#milp.setBounds(column, Number(k < from), Number(k < to)));
  }

  express(of: (value: number) => number): { constant: number; terms: Term[] } {
    const results = this.values.map(of);
    return { constant: results[0], terms: this.steps.map((column, k) => [column, results[k + 1] - results[k]]) };
  }

  chosen(values: Float64Array): number {
    return this.values[Math.round(sum(this.steps.map((column) => values[column])))];
  }
}
