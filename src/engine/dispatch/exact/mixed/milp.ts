import type { Highs, Model, ModelData } from 'highs';
import type { Term } from '../program/program.ts';

export interface MilpLimits {
  /** Stop once the answer is proved to be this close to the best. */
  gap: number;
  /** Stop, with or without an answer, once the bound is this high. */
  enough: number;
  /** The most nodes of the branch and bound. */
  nodes: number;
  isCancelled: () => boolean;
  /** Asked only once there is an answer to return. */
  isLate: () => boolean;
}

export interface MilpAnswer {
  /** Undefined if none was found. */
  values: Float64Array | undefined;
  bound: number;
}

/** The optimum of the linear relaxation. A reduced cost is the column's cost less Σ `rowDuals` · its entries. */
export interface Vertex {
  objective: number;
  values: Float64Array;
  reducedCosts: Float64Array;
  rowDuals: Float64Array;
}

export interface MilpColumn {
  min: number;
  max: number;
  cost: number;
  isInteger: boolean;
}

export interface MilpRow {
  terms: Term[];
  min: number;
  max: number;
}

const FEASIBLE = 2;

/** HiGHS drops smaller entries, and refuses a model with entries near 1e15. */
const SMALLEST_ENTRY = 1e-9;
const LARGEST_ENTRY = 1e13;

/** The master is small and its relaxation tight, so strong branching and most heuristics cost more than they save. */
const OPTIONS = {
  output_flag: false,
  mip_rel_gap: 0,
  mip_pscost_minreliable: 0,
  mip_allow_cut_separation_at_nodes: false,
  mip_allow_restart: false,
  mip_detect_symmetry: false,
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_root_reduced_cost: false,
};

let loading: Promise<Highs> | undefined;

/** Loaded at first use, so that a site with no switches never pays for it. */
export const loadHighs = (): Promise<Highs> => (loading ??= import('highs').then(({ default: load }) => load()));

/** False for a number that is too large for HiGHS, or no number at all. */
export const isSound = (value: number): boolean => Math.abs(value) < LARGEST_ENTRY;

/**
 * A mixed-integer linear program. Its relaxation stays in HiGHS until `dispose`, and each solve starts from the last
 * one's basis. After the first solve it may gain rows, but no columns.
 */
export class Milp {
  readonly columns: MilpColumn[] = [];
  readonly rows: MilpRow[] = [];
  /** The columns that count a switch which costs nothing. Ties are settled against them. */
  readonly freeSwitches: number[] = [];

  readonly #highs: Highs;
  readonly #changed = new Set<number>();
  #relaxation: Model | undefined;
  #rowsPassed = 0;

  constructor(highs: Highs) {
    this.#highs = highs;
  }

  addColumn(min: number, max: number, cost = 0, isInteger = false): number {
    return this.columns.push({ min, max, cost, isInteger }) - 1;
  }

  /** No column may appear twice. */
  addRow(terms: Term[], min: number, max: number): number {
    return this.rows.push({ terms: terms.filter((entry) => Math.abs(entry[1]) > SMALLEST_ENTRY), min, max }) - 1;
  }

  setBounds(index: number, min: number, max: number): void {
    const column = this.columns[index];
    if (column.min !== min || column.max !== max) this.#changed.add(index);
    column.min = min;
    column.max = max;
  }

  setCost(index: number, cost: number): void {
    this.columns[index].cost = cost;
    this.#changed.add(index);
  }

  /** Undefined if it has no solution, or HiGHS fails from the last basis and then from none. */
  relax(isCancelled: () => boolean): Vertex | undefined {
    const { modelStatus, callbackType } = this.#highs.constants;
    for (let tries = 0; tries < 2 && !isCancelled(); tries++) {
      try {
        const model = this.#updatedRelaxation(tries ? 'on' : 'off');
        const status = model.run({
          [callbackType.simplexInterrupt]: (event) => {
            if (isCancelled()) event.interrupt();
          },
        }).modelStatus;
        if (status === modelStatus.infeasible) return undefined;
        if (status === modelStatus.optimal) {
          const { colValue, colDual, rowDual } = model.getSolution();
          return { objective: model.getObjectiveValue(), values: colValue, reducedCosts: colDual, rowDuals: rowDual };
        }
      } catch (error) {
        if (!(error instanceof this.#highs.errors.HighsError)) throw error;
      }
      this.dispose();
    }
    return undefined;
  }

  /** If HiGHS runs into numerical trouble it tries again with presolve, and then goes without an answer. */
  solve(limits: MilpLimits): MilpAnswer {
    for (const presolve of ['off', 'on'])
      try {
        return this.#branch(limits, presolve);
      } catch (error) {
        if (!(error instanceof this.#highs.errors.HighsError)) throw error;
      }
    return { values: undefined, bound: -Infinity };
  }

  dispose(): void {
    this.#relaxation?.dispose();
    this.#relaxation = undefined;
  }

  #updatedRelaxation(presolve: string): Model {
    let model = this.#relaxation;
    if (model) {
      if (this.#rowsPassed < this.rows.length) model.addRows(this.#rowsFrom(this.#rowsPassed));
      const indices = [...this.#changed].sort((a, b) => a - b);
      if (indices.length) {
        const { colLower, colUpper, colCost } = columnData(indices.map((index) => this.columns[index]));
        model.changeColsBounds({ kind: 'set', indices }, colLower, colUpper);
        model.changeColsCost({ kind: 'set', indices }, colCost);
      }
    } else {
      model = this.#relaxation = this.#highs.createModel();
      model.options.set({ output_flag: false, presolve, simplex_dual_edge_weight_strategy: 1 });
      model.passModel(this.#data());
    }
    this.#changed.clear();
    this.#rowsPassed = this.rows.length;
    return model;
  }

  #rowsFrom(first: number): Parameters<Model['addRows']>[0] {
    const rows = this.rows.slice(first);
    const starts = new Int32Array(rows.length + 1);
    rows.forEach(({ terms }, k) => (starts[k + 1] = starts[k] + terms.length));
    const indices = new Int32Array(starts[rows.length]);
    const values = new Float64Array(indices.length);
    rows.forEach(({ terms }, k) => {
      for (let i = 0; i < terms.length; i++) {
        indices[starts[k] + i] = terms[i][0];
        values[starts[k] + i] = terms[i][1];
      }
    });
    return {
      lower: new Float64Array(rows.map(({ min }) => min)),
      upper: new Float64Array(rows.map(({ max }) => max)),
      matrix: { format: 'csr', numRows: rows.length, numCols: this.columns.length, starts, indices, values },
    };
  }

  #data(): ModelData {
    const { lower, upper, matrix } = this.#rowsFrom(0);
    const { numRows, numCols } = matrix;
    return { numRows, numCols, ...columnData(this.columns), rowLower: lower, rowUpper: upper, matrix };
  }

  #branch({ gap, enough, nodes, isCancelled, isLate }: MilpLimits, presolve: string): MilpAnswer {
    const model = this.#highs.createModel();
    try {
      model.options.set({ ...OPTIONS, presolve, mip_abs_gap: gap, mip_max_nodes: nodes });
      model.passModel({ ...this.#data(), integrality: Int32Array.from(this.columns, (c) => Number(c.isInteger)) });
      const { mipInterrupt, simplexInterrupt } = this.#highs.constants.callbackType;
      model.run({
        [mipInterrupt]: (event) => {
          const { mip_primal_bound: best, mip_dual_bound: bound = -Infinity } = event.data;
          if (bound >= enough || isCancelled() || (Number.isFinite(best) && isLate())) event.interrupt();
        },
        [simplexInterrupt]: (event) => {
          if (isCancelled()) event.interrupt();
        },
      });
      const values =
        Number(model.info.get('primal_solution_status')) === FEASIBLE ? model.getSolution().colValue : undefined;
      if (!this.columns.some(({ isInteger }) => isInteger))
        return { values, bound: values ? model.getObjectiveValue() : -Infinity };
      const bound = Number(model.info.get('mip_dual_bound'));
      return { values, bound: Number.isFinite(bound) ? bound : -Infinity };
    } finally {
      model.dispose();
    }
  }
}

const columnData = (columns: MilpColumn[]): Record<'colLower' | 'colUpper' | 'colCost', Float64Array> => ({
  colLower: new Float64Array(columns.map(({ min }) => min)),
  colUpper: new Float64Array(columns.map(({ max }) => max)),
  colCost: new Float64Array(columns.map(({ cost }) => cost)),
});
