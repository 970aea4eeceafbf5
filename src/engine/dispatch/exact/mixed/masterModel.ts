import type { Highs } from 'highs';
import { clamp, roomOnDisc, sum } from '../../../common/numbers.ts';
import { cornerKwOf, isWedgeTighter } from '../../../devices/capability.ts';
import type { CapabilityDisc } from '../../../devices/kind.ts';
import { addTapChanger, type TapColumns } from '../../../devices/tapChanger/master.ts';
import { hasSideAt, sourceV, type Opf } from '../opf.ts';
import { widestProgram } from '../program/build.ts';
import type { Switching } from '../program/choices.ts';
import { GRID, reserveMargins, supplyLimitKw, supplyTerms } from '../program/grid.ts';
import { term, type Owner, type Program, type Term } from '../program/program.ts';
import type { Certifier } from '../proof/certificate.ts';
import { addBankSwitches } from './bankSwitches.ts';
import type { BendersCut } from './cuts.ts';
import { Levels } from './levels.ts';
import { Milp } from './milp.ts';
import { PeriodModel } from './periodModel.ts';
import { Side } from './sides.ts';

/** A bank with more steps than this is as good as continuous, and is only rounded. */
const MOST_BANK_STEPS = 24;

/** Keeps the tangent to a disc short of vertical. */
const MOST_SINE = 0.9999;

/** Within this share of the radius, a P counts as at the corner of a wedge and its disc. */
const AT_CORNER = 1e-3;

export interface MasterSettings {
  areBanksWhole: boolean;
  /** Weakens each cut by its non-convexity allowance and prices no margin, which makes the master's bound a proof. */
  isRigorous: boolean;
}

/** An inequality being gathered: Σ terms ≥ least. */
interface Inequality {
  terms: Term[];
  least: number;
}

/**
 * The master problem of a Benders decomposition: every device's rules, exactly, with the network known only through
 * cuts. With θ a period's network cost, and λ and μ a cut's prices of P and Q at each device's node, a cut is
 *
 *   θ + Σ (λ · P + μ · Q) ≥ constant + the source's term at the chosen tap + Σ the banks' terms
 *
 * Q has no column. Each cut credits a device with the most that μ · Q could be, given its P.
 */
export class MasterModel {
  readonly milp: Milp;
  readonly tap: TapColumns;
  readonly periods: PeriodModel[];
  /** By device and period. */
  readonly on: (number[] | undefined)[];
  readonly banks: (Levels[] | undefined)[];
  /** By period. */
  readonly sides: (Side | undefined)[];

  readonly #opf: Opf;
  readonly #certifier: Certifier;
  readonly #isRigorous: boolean;
  readonly #program: Program;
  /** By period: what voltages and broken network limits cost. */
  readonly #networkCost: number[];

  constructor(highs: Highs, opf: Opf, certifier: Certifier, { areBanksWhole, isRigorous }: MasterSettings) {
    const { devices } = opf.envelope;
    const milp = (this.milp = new Milp(highs));
    const program = (this.#program = widestProgram(opf));
    for (const { min, max, cost, steering, role, owner } of program.columns)
      if (role === 'kvar') milp.addColumn(0, 0);
      else {
        // A column with no upper end is a broken limit, which keeps its price in a proof.
        const price = isRigorous && max < Infinity ? cost - steering : cost;
        milp.addColumn(devices[owner.index - 1]?.isSwitched ? 0 : min, max, price);
      }
    for (const { terms, total } of program.rows) milp.addRow(terms, total, total);

    this.#opf = opf;
    this.#certifier = certifier;
    this.#isRigorous = isRigorous;
    this.on = devices.map(({ commit }, i) =>
      commit?.(
        milp,
        opf.prices.map((_, t) => program.find(t, opf.owners[i], 'kw')),
      ),
    );
    this.tap = addTapChanger(milp, opf.envelope.tap);
    this.banks = devices.map(({ stepKvar: step, range, bank }) => {
      if (!areBanksWhole || !step || !range || range.spanKvar > MOST_BANK_STEPS * step) return undefined;
      const levels = range.minKvar.map((min, t) => new Levels(milp, { min, max: range.maxKvar[t], step }));
      if (bank) addBankSwitches(milp, levels, bank);
      return levels;
    });
    this.sides = opf.prices.map((_, t) => (hasSideAt(opf, t) ? new Side(milp, opf, program, t) : undefined));
    this.#networkCost = opf.prices.map(() => milp.addColumn(0, Infinity, 1));
    const byPeriod = opf.prices.map((_, t) => [
      ...this.#addReserve(t),
      this.#networkCost[t],
      ...this.on.flatMap((on) => on?.[t] ?? []),
      ...(this.sides[t] ? [this.sides[t].column] : []),
      ...this.banks.flatMap((bank) => bank?.[t].steps ?? []),
    ]);
    program.columns.forEach(({ kw, period }, j) => kw && byPeriod[period].push(j));
    this.periods = byPeriod.map((columns, t) => new PeriodModel(milp, this.tap.levels[t], columns));
    const periodOf = new Int32Array(milp.columns.length).fill(-1);
    byPeriod.forEach((columns, t) => columns.forEach((column) => (periodOf[column] = t)));
    milp.rows.forEach(({ terms }, index) => {
      const t = terms.length ? periodOf[terms[0][0]] : -1;
      if (t >= 0 && terms.every((entry) => periodOf[entry[0]] === t)) this.periods[t].adopt(index);
    });
  }

  switchingAt(values: Float64Array): Switching {
    return {
      on: this.on.map((columns) => columns?.map((column) => values[column] > 0.5)),
      taps: this.tap.levels.map((tap) => tap.chosen(values)),
      bankKvar: this.banks.map((bank) => bank?.map((levels) => levels.chosen(values))),
      isExporting: this.sides.map((side) => side && values[side.column] > 0.5),
    };
  }

  /** Returns the columns that it adds. */
  #addReserve(t: number): number[] {
    const opf = this.#opf;
    const units = opf.envelope.devices.flatMap(({ availableKw }, i) => {
      const on = this.on[i];
      return on && availableKw ? [term(-availableKw[t], on[t])] : [];
    });
    const shortfall = this.milp.addColumn(0, Infinity, opf.violationPrice);
    const margins = reserveMargins(opf, t).map(({ max, steering }) =>
      term(-1, this.milp.addColumn(0, max, this.#isRigorous ? 0 : steering)),
    );
    const supply = supplyTerms(this.#program, opf, t);
    // The units count through their state's columns, so the limit is taken with them all off.
    const limitKw = supplyLimitKw(opf, { on: this.on.map((on) => on?.map(() => false)), taps: [] }, t);
    this.milp.addRow([...supply, ...units, term(-1, shortfall), ...margins], -Infinity, limitKw);
    return [shortfall, ...margins.map(([column]) => column)];
  }

  addCut(cut: BendersCut): void {
    const t = cut.period;
    const row: Inequality = { terms: [], least: cut.constant - (this.#isRigorous ? cut.allowance : 0) };
    if (cut.isCosted) row.terms.push(term(1, this.#networkCost[t]));
    this.#addActive(row, cut, GRID);
    this.#opf.owners.forEach((owner, i) => {
      const active = this.#addActive(row, cut, owner);
      const { disc, range, minKw } = this.#opf.envelope.devices[i];
      const on = this.on[i];
      if (range) this.#addRange(row, cut, owner, this.banks[i]?.[t]);
      if (!disc) return;
      const credit = this.#addDisc(row, cut, owner, active, disc, minKw[t]);
      if (on) row.terms.push(term(credit, on[t]));
      else row.least -= credit;
    });
    const least = this.tap.levels[t].values.map((tap) => row.least + cut.sourceTerm(sourceV(this.#opf, tap)));
    this.periods[t].addCut({ terms: row.terms, least });
    if (!cut.isCosted) this.sides[t]?.addCut(row.terms, Math.min(...least));
  }

  /** Returns the owner's columns that inject P. */
  #addActive(row: Inequality, { period, multipliers }: BendersCut, owner: Owner): number[] {
    const { columns } = this.#program;
    const active = this.#program.columnsOf(period, owner).filter((j) => columns[j].kw);
    for (const j of active)
      row.terms.push(
        term(columns[j].kw * multipliers.kw[owner.node] + columns[j].kvar * multipliers.kvar[owner.node], j),
      );
    return active;
  }

  /**
   * The tangent to the disc at the cut's own P, where sin φ = P / radius, gives
   *
   *   μ · Q ≤ μ · centre + |μ| · (radius − P · sin φ) / cos φ
   *
   * and a wedge gives μ · Q ≤ |μ| · mostKvarPerKw · P. Any mixture of the two holds as well.
   *
   * Adds the part that depends on P to the row's last terms, which are the device's, and returns the rest.
   */
  #addDisc(
    row: Inequality,
    { period, multipliers, at }: BendersCut,
    owner: Owner,
    active: number[],
    disc: CapabilityDisc,
    leastKw: number,
  ): number {
    const price = multipliers.kvar[owner.node];
    const pinnedKvar = disc.pinnedKvar[period];
    if (pinnedKvar !== undefined) return price * pinnedKvar;
    const kw = sum(active.map((j) => at.value[at.program.find(period, owner, this.#program.columns[j].role)]));
    const sine = clamp(Math.max(kw, leastKw) / disc.radiusKva, 0, MOST_SINE);
    const cosine = Math.sqrt(1 - sine * sine);
    const share = wedgeShareOf(
      at,
      at.program.find(period, owner, 'kvar'),
      disc,
      Math.max(kw, leastKw),
      Math.sign(price),
    );
    const weight = ((1 - share) * Math.abs(price)) / cosine;
    const perKw = share * Math.abs(price) * (disc.mostKvarPerKw ?? 0) - weight * sine;
    for (let k = 1; k <= active.length; k++) row.terms[row.terms.length - k][1] += perKw;
    return (1 - share) * price * disc.centreKvar + weight * disc.radiusKva;
  }

  #addRange(row: Inequality, { period, multipliers, at }: BendersCut, owner: Owner, levels?: Levels): void {
    const { min, max, isShunt } = this.#program.columns[this.#program.find(period, owner, 'kvar')];
    const atKvar = at.value[at.program.find(period, owner, 'kvar')];
    const termAt = (kvar: number): number =>
      isShunt ? this.#certifier.bankTerm(multipliers, owner.node, kvar - atKvar) : -multipliers.kvar[owner.node] * kvar;
    if (levels) demand(row, levels.express(termAt));
    else row.least += Math.min(termAt(min), termAt(max));
  }
}

/** How much of Q's price a wedge bears, against its disc. At their corner, the solution's multipliers divide it. */
function wedgeShareOf(
  at: BendersCut['at'],
  kvarColumn: number,
  disc: CapabilityDisc,
  kw: number,
  side: number,
): number {
  const duals = at.wedgeDual.get(kvarColumn);
  if (!duals || Math.abs(kw - cornerKwOf(disc, side)) > AT_CORNER * disc.radiusKva)
    return Number(isWedgeTighter(disc, kw, side));
  const byWedge = duals[side > 0 ? 0 : 1];
  const byDisc = (at.rowOrDiscDual[kvarColumn] * roomOnDisc(disc.radiusKva, kw)) / disc.radiusKva;
  return byWedge / (byWedge + byDisc);
}

/** Adds an expression to the inequality's right-hand side. */
function demand(row: Inequality, { constant, terms }: { constant: number; terms: Term[] }): void {
  row.least += constant;
  for (const [column, value] of terms) row.terms.push([column, -value]);
}
