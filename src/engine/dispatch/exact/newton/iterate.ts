import type { Opf } from '../opf.ts';
import type { Program } from '../program/program.ts';
import type { SoftLimit } from '../program/softLimits.ts';
import { addScaled, Complementarity } from './complementarity.ts';
import { DeviceSystem } from './deviceSystem.ts';
import { LimitSystem } from './limitSystem.ts';
import { NetworkPoint } from './networkPoint.ts';
import { RowSystem } from './rowSystem.ts';
import { TreeSystem } from './treeSystem.ts';
import { WasteGuard } from './wasteGuard.ts';

/** The largest fraction by which one step may lower a squared voltage. */
const MAX_V_DECREASE = 0.4;

/** The barrier moves a price by about this many times the duality gap for each kW of the day's scale. */
const PRICE_DOUBT = 2;

/**
 * A primal-dual point of the whole day, and the KKT system for Newton's step from it. The problem is
 *
 *   minimise    cᵀu + the soft limits' costs           `limits`, with multipliers η
 *   subject to  the DistFlow equations of each period  `point` and `tree`, with prices λ and multipliers ν
 *               bounds and discs on u                  `devices`, with multipliers z
 *               A·u = totals                           `rows`, with multipliers y
 *
 * where u holds the program's columns. The KKT matrix is never assembled. Slacks, columns and limits are eliminated
 * into their spots, and each period's tree from its leaves, which leaves a Schur complement in Δy.
 */
export class Iterate {
  readonly program: Program;
  readonly point: NetworkPoint;
  readonly tree: TreeSystem;
  readonly devices: DeviceSystem;
  readonly rows: RowSystem;
  readonly limits: LimitSystem;
  readonly waste: WasteGuard;
  readonly complementarity: Complementarity;
  /** The largest price of the day, which scales the dual residual. */
  priceLevel = 0;
  /** The duality gap sᵀz. */
  gap = 0;

  /**
   * Spots with a device or a limit at or below them, and the rest. Nothing depends on the step at a passive spot, so it
   * is found once in an iteration, not in each solve.
   */
  readonly #active: Int32Array;
  readonly #passive: Int32Array;

  constructor(opf: Opf, program: Program, limits: SoftLimit[], taps: number[]) {
    this.program = program;
    this.point = new NetworkPoint(opf, taps);
    this.tree = new TreeSystem(this.point);
    this.devices = new DeviceSystem(program, this.point);
    this.rows = new RowSystem(program, this.devices, this.tree);
    this.limits = new LimitSystem(limits, this.point, this.tree, this.devices.pairCount);
    this.waste = new WasteGuard(program, this.point, this.devices, this.tree);
    this.complementarity = new Complementarity(this.devices.pairCount + 2 * limits.length);
    const active = (this.#active = this.tree.closureOf(this.devices.spot, this.limits.spot));
    const passive = (this.#passive = new Int32Array(this.tree.parents.length - active.length));
    for (let spot = 0, k = 0; spot - k < passive.length; spot++) {
      if (active[k] === spot) k++;
      else passive[spot - k] = spot;
    }
    for (let k = 0; k < passive.length; k++) this.tree.isPassive[passive[k]] = 1;
  }

  /** Evaluates the residuals, and factors every block of the KKT matrix except the rows. */
  linearise(checkCancel: () => void): void {
    const { tree, devices, rows, limits, complementarity } = this;
    devices.inject();
    const { opf, priceLevels } = this.point;
    this.point.measurePrices();
    if (!this.program.isRelaxation) this.waste.update((PRICE_DOUBT * this.gap) / (opf.scaleKw * opf.periods));
    tree.reset();
    devices.setReducedCosts();
    rows.linearise();
    this.priceLevel = Math.max(...priceLevels);
    devices.linearise(complementarity, tree, priceLevels);
    limits.linearise(complementarity, priceLevels);
    for (let t = 0; t < opf.periods; t++) {
      checkCancel();
      tree.factor(t);
    }
  }

  /** The largest primal residuals of the devices and of the network, and the largest dual one, all scaled. */
  residuals(): { devices: number; network: number; dual: number } {
    const { tree, devices, rows, limits } = this;
    const { scaleKw } = this.point.opf;
    return {
      devices: Math.max(devices.discResidualKva, rows.residual) / scaleKw,
      network: Math.max(tree.balanceResidualKw / scaleKw, tree.dropResidualPu, limits.residualPu),
      dual: Math.max(tree.dualResidual, devices.dualResidual()) / this.priceLevel,
    };
  }

  /** Solves the factored KKT system for the present complementarity target. */
  solveKkt(): void {
    const { tree, devices, rows, limits, complementarity } = this;
    devices.setRhs(complementarity);
    tree.rhs.fill(0);
    devices.addRhs(tree.rhs);
    limits.addRhs(complementarity);
    tree.eliminate(this.#active);
    rows.solve();
    tree.backSubstitute(this.#active);
    devices.backSubstitute(devices.free, tree.step);
    devices.recoverSlacks(complementarity);
    limits.recoverSlacks(complementarity);
  }

  /** Takes the step: u, v and s by the primal length, and the multipliers by the dual length. */
  advance(primal: number, dual: number): void {
    const { tree, devices, rows, limits, complementarity } = this;
    const { state } = this.point;
    const { step } = tree;
    tree.backSubstitutePassive(this.#passive);
    for (let v = 2; v < state.length; v += 3)
      if (primal * step[v] < -MAX_V_DECREASE * state[v]) primal = (-MAX_V_DECREASE * state[v]) / step[v];
    for (let k = 0; k < state.length; k += 3) {
      state[k] += dual * step[k];
      state[k + 1] += dual * step[k + 1];
      state[k + 2] += primal * step[k + 2];
    }
    addScaled(devices.value, devices.step, primal);
    addScaled(rows.dual, rows.dualStep, dual);
    limits.advance(dual);
    this.gap = complementarity.advance(primal, dual);
  }
}
