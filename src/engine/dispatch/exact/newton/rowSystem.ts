import type { Program } from '../program/program.ts';
import type { DeviceSystem } from './deviceSystem.ts';
import type { Ordering } from './schur/dissection.ts';
import { orderingOf } from './schur/ordering.ts';
import { Pattern } from './schur/pattern.ts';
import { RowBlocks } from './schur/rowBlocks.ts';
import { addProduct, addTransposed, ColumnSchur, termsOf, type Terms } from './schur/terms.ts';
import type { TreeSystem } from './treeSystem.ts';

/**
 * The rows A·u = totals, which couple periods (state of charge, ramps) or buses (reserve), and their multipliers y
 * (`dual`). Eliminating the columns (`DeviceSystem`) and the trees leaves the Schur complement S:
 *
 *   S·Δy = (A·u − totals) + A·Δu₀      Δu₀ is the columns' step when Δy = 0
 *   S = A·H⁻¹·Aᵀ − Uᵀ·Z·U              `ColumnSchur` and `NetworkSchur` define the two terms
 *
 * `orderingOf` chooses how S is factored.
 */
export class RowSystem {
  readonly dual: Float64Array;
  readonly dualStep: Float64Array;
  /** The largest |A·u − totals|. */
  residual = 0;

  readonly #devices: DeviceSystem;
  readonly #tree: TreeSystem;
  readonly #terms: Terms;
  readonly #totals: Float64Array;
  readonly #residuals: Float64Array;
  readonly #blocks: RowBlocks;
  readonly #direct: ColumnSchur;
  readonly #ordering: Ordering;
  readonly #entries: Float64Array;
  /** Δy, and then the variables that the ordering adds. */
  readonly #unknowns: Float64Array;

  constructor(program: Program, devices: DeviceSystem, tree: TreeSystem) {
    const { rows } = program;
    const pattern = new Pattern();
    this.#devices = devices;
    this.#tree = tree;
    this.#terms = termsOf(rows);
    this.#totals = new Float64Array(rows.length);
    for (let k = 0; k < rows.length; k++) this.#totals[k] = rows[k].total;
    this.#residuals = new Float64Array(rows.length);
    this.#blocks = new RowBlocks(program, this.#terms, devices, tree);
    this.#direct = new ColumnSchur(this.#terms, devices, pattern);
    this.#ordering = orderingOf(program, this.#blocks, pattern);
    this.#entries = new Float64Array(pattern.length);
    this.#unknowns = new Float64Array(this.#ordering.variables);
    this.dual = new Float64Array(rows.length);
    this.dualStep = this.#unknowns.subarray(0, rows.length);
  }

  /** Evaluates A·u − totals, and adds Aᵀ·y to the columns' gradient. */
  linearise(): void {
    const { value, gradient } = this.#devices;
    const residuals = this.#residuals;
    for (let k = 0; k < residuals.length; k++) residuals[k] = -this.#totals[k];
    addProduct(residuals, this.#terms, value);
    addTransposed(gradient, this.#terms, this.dual, 1);
    let largest = 0;
    for (let k = 0; k < residuals.length; k++) largest = Math.max(largest, Math.abs(residuals[k]));
    this.residual = largest;
  }

  factor(): void {
    const { fillers, eliminations } = this.#ordering;
    this.#blocks.update();
    this.#direct.fill(this.#entries);
    for (const filler of fillers) filler.fill(this.#entries);
    for (const elimination of eliminations) elimination.factor(this.#entries);
  }

  /** Solves for Δy, and substitutes it into the columns' right-hand side f and the tree's h. */
  solve(): void {
    const { dualStep } = this;
    const { step, rhs } = this.#devices;
    this.#tree.backSubstitute(this.#blocks.paths.spots);
    this.#devices.backSubstitute(this.#direct.columns, this.#tree.step);
    this.#unknowns.fill(0).set(this.#residuals);
    addProduct(dualStep, this.#terms, step);
    const { eliminations } = this.#ordering;
    for (const elimination of eliminations) elimination.forward(this.#unknowns);
    for (let k = eliminations.length - 1; k >= 0; k--) eliminations[k].backward(this.#unknowns);
    addTransposed(rhs, this.#terms, dualStep, -1);
    this.#blocks.addRhs(dualStep);
  }
}
