import { sum } from '../../../common/numbers.ts';
import { TOLERANCE_KW } from '../../schedule.ts';
import type { Opf } from '../opf.ts';
import type { Switching } from '../program/choices.ts';
import { tieLineTerms } from '../program/grid.ts';
import { term, type Program, type Term } from '../program/program.ts';
import type { Solution } from '../solution.ts';
import { isSound, type Milp } from './milp.ts';

/**
 * Where export earns more than import costs, buying and selling at once would pay. So the master has a binary z for
 * the side that the tie line is on in such a period:
 *
 *   import ≤ its limit · (1 − z),   export ≤ its limit · z
 *
 * That alone is a weak relaxation: it would sell as if a battery discharged while it charged, and buy all the losses.
 * So each cut on the grid's supply is also stated for the exporting side. With λ the cut's loss factors, L the most
 * that it lets the feeder export, and for each device column its range R and the power W that it withholds:
 *
 *   export + Σ λ · max(0, W − R · (1 − z)) ≤ L · z
 */
export class Side {
  readonly column: number;

  readonly #milp: Milp;
  readonly #widest: Program;
  readonly #tieLine: Set<number>;
  readonly #sold: Term[];
  /** By device column: the column of max(0, …). */
  readonly #withheld = new Map<number, number>();

  /** The milp's first columns are those of `widest`. */
  constructor(milp: Milp, { owners, envelope }: Opf, widest: Program, t: number) {
    const side = (this.column = milp.addColumn(0, 1, 0, true));
    const tieLine = tieLineTerms(widest, t);
    const lawful = tieLine.filter(([j]) => widest.columns[j].max < Infinity);
    const [bought, sold] = [1, -1].map((sign) => lawful.filter(([, kw]) => kw === sign).map(([j]) => term(1, j)));
    const [importKw, exportKw] = [bought, sold].map((terms) => sum(terms.map(([j]) => widest.columns[j].max)));
    milp.addRow([...bought, term(importKw, side)], -Infinity, importKw);
    milp.addRow([...sold, term(-exportKw, side)], -Infinity, 0);
    // A renewable unit seldom withholds anything, so it is left out of the sum.
    for (const owner of owners.filter((_, i) => !envelope.devices[i].renewable))
      for (const j of widest.columnsOf(t, owner)) {
        const [{ kw }, { min, max }] = [widest.columns[j], milp.columns[j]];
        const rangeKw = Math.abs(kw) * (max - min);
        if (!rangeKw) continue;
        const withheld = milp.addColumn(0, rangeKw);
        milp.addRow([term(1, withheld), term(kw, j), term(-rangeKw, side)], Math.min(kw * min, kw * max), Infinity);
        this.#withheld.set(j, withheld);
      }
    this.#milp = milp;
    this.#widest = widest;
    this.#tieLine = new Set(tieLine.map(([j]) => j));
    this.#sold = sold;
  }

  /** From a cut Σ terms ≥ least, in which the grid's supply has the factor 1. */
  addCut(terms: Term[], least: number): void {
    const row = [...this.#sold];
    let mostKw = -least;
    for (const [j, factor] of terms) {
      if (this.#tieLine.has(j)) continue;
      const { min, max } = this.#milp.columns[j];
      mostKw += Math.max(factor * min, factor * max);
      const withheld = this.#withheld.get(j);
      if (withheld !== undefined) row.push(term(Math.max(0, factor / this.#widest.columns[j].kw), withheld));
    }
    row.push(term(-mostKw, this.column));
    if (row.every(([, factor]) => isSound(factor))) this.#milp.addRow(row, -Infinity, 0);
  }
}

/** The switching with each side as its solution has turned out. The same set points then cost no more. */
export function withSidesOf(switching: Switching, { program, value }: Solution): Switching {
  const isExporting = switching.isExporting?.map((chosen, t) => {
    const gridKw = tieLineTerms(program, t).reduce((total, [j, kw]) => total + kw * value[j], 0);
    return chosen === undefined || Math.abs(gridKw) < TOLERANCE_KW ? chosen : gridKw < 0;
  });
  return { ...switching, isExporting };
}
