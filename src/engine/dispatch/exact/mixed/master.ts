import type { Highs } from 'highs';
import { sum } from '../../../common/numbers.ts';
import type { Opf } from '../opf.ts';
import type { Switching } from '../program/choices.ts';
import type { Certifier } from '../proof/certificate.ts';
import type { BendersCut } from './cuts.ts';
import { MasterModel, type MasterSettings } from './masterModel.ts';
import type { MilpLimits, Vertex } from './milp.ts';
import type { PeriodCosts } from './periodModel.ts';
import { TapPaths } from './tapPath.ts';

const MOST_WALK_STEPS = 3;
const MOST_TIGHTENINGS = 12;

/** Tightening ends when a round closes less than this share of what is left to prove. */
const LEAST_PROGRESS = 0.1;

/** A dive fixes this many states singly, and then this many times as many with each step. */
const SINGLE_STEPS = 4;
const DIVE_GROWTH = 1.7;

const WHOLE = 1e-6;

export interface MasterLimits extends MilpLimits {
  /** A switch is proposed only where it gains this much. */
  leastGain: number;
  /** A branch and bound stops at this bound, beyond which the day cannot hold. */
  ceiling: number;
  /** By period: the taps at which there are cuts. */
  explored: Set<number>[];
  isTried: (switching: Switching) => boolean;
}

/** A lawful switching, and what the cuts say that it costs. */
interface Candidate {
  switching: Switching;
  path: number[];
  cost: number;
}

/**
 * Proposes switchings and bounds their cost, by the cheapest means that will do: linear programs with the taps fixed,
 * whose prices let a dynamic programme choose the next taps; then the relaxation with the taps free; and only then
 * branch and bound.
 */
export class Master {
  /** No switching costs less, by the cuts so far. */
  bound = -Infinity;
  /** How many times it has had to branch. */
  branchings = 0;

  readonly #model: MasterModel;
  readonly #areBanksWhole: boolean;
  #cutCount = 0;
  /** By period: the positions that may still pay. The others cost at least `#leastLeftOut`. */
  #ranges: [from: number, to: number][];
  #leastLeftOut = Infinity;
  /** The taps from which the next walk starts, and the periods' costs at the last one's best vertex. */
  #path: number[];
  #costs: PeriodCosts[] = [];

  constructor(highs: Highs, opf: Opf, certifier: Certifier, settings: MasterSettings, taps: number[]) {
    this.#model = new MasterModel(highs, opf, certifier, settings);
    this.#areBanksWhole = this.#model.banks.some(Boolean);
    const { ranges, levels } = this.#model.tap;
    this.#ranges = ranges;
    this.#path = taps.map((tap, t) => levels[t].values.indexOf(tap));
  }

  /** `cuts` may only have grown since the last call. Undefined if no switching can cost less than `enough`. */
  solve(cuts: BendersCut[], limits: MasterLimits): Switching | undefined {
    for (const cut of cuts.slice(this.#cutCount)) this.#model.addCut(cut);
    this.#cutCount = cuts.length;
    if (limits.enough > this.#leastLeftOut) [this.#ranges, this.#leastLeftOut] = [this.#model.tap.ranges, Infinity];
    let best: Candidate | undefined;
    const target = (): number => Math.min(limits.enough, (best?.cost ?? Infinity) - limits.gap);
    const isDone = (): boolean =>
      this.bound >= target() ||
      Boolean(best && (limits.isLate() || (best.cost < limits.enough && !limits.isTried(best.switching))));
    const walk = (): void => {
      const found = this.#walk(limits, best?.path);
      if (found && !(best && best.cost <= found.cost)) best = found;
    };
    walk();
    if (!isDone() && this.#ranges.some(([from, to]) => from < to)) {
      this.#tighten(limits, target());
      if (!isDone()) walk();
    }
    if (this.bound >= limits.enough) return undefined;
    // Solving a switching gives new cuts for far less than a branch and bound takes.
    if (isDone() || (best && !limits.isTried(best.switching))) return best?.switching;
    if (!limits.nodes) return best?.switching;
    this.branchings++;
    this.#confine(this.#ranges);
    const { values, bound } = this.#model.milp.solve({ ...limits, enough: Math.min(target(), limits.ceiling) });
    this.#raise(bound);
    if (this.bound >= limits.enough) return undefined;
    return values && this.bound < target() ? this.#model.switchingAt(values) : best?.switching;
  }

  /** The lawful states of the units that keep them on the most. */
  mostOn(limits: MasterLimits): Switching['on'] | undefined {
    const { milp, on } = this.#model;
    const costs = milp.columns.map(({ cost }) => cost);
    const states = new Set(on.flatMap((columns) => columns ?? []));
    costs.forEach((_, column) => milp.setCost(column, states.has(column) ? -1 : 0));
    this.#fix(this.#path);
    const { values } = milp.solve({ ...limits, gap: 0.5, enough: Infinity, nodes: 1e6 });
    costs.forEach((cost, column) => milp.setCost(column, cost));
    return values && this.#model.switchingAt(values).on;
  }

  dispose(): void {
    this.#model.milp.dispose();
  }

  #raise(bound: number): void {
    if (bound > this.bound) this.bound = Math.max(this.bound, Math.min(bound, this.#leastLeftOut));
  }

  #confine(ranges: [from: number, to: number][]): void {
    this.#model.tap.levels.forEach((levels, t) => levels.confine(...ranges[t]));
  }

  #fix(path: number[]): void {
    this.#confine(path.map((k) => [k, k]));
  }

  /** Goes from taps to their prices and on to the best taps at those prices, and dives from the best, unless they are `dived`. */
  #walk(limits: MasterLimits, dived?: number[]): Candidate | undefined {
    const { milp, tap } = this.#model;
    const seen = new Set<string>();
    let best: { vertex: Vertex; cost: number } | undefined;
    for (let path = this.#path; seen.size < MOST_WALK_STEPS && !seen.has(path.join());) {
      seen.add(path.join());
      this.#fix(path);
      const vertex = milp.relax(limits.isCancelled);
      if (!vertex) break;
      const { costs, next } = this.#price(vertex, limits);
      if (this.bound >= limits.enough) return undefined;
      const moves = sum(path.map((k, t) => Math.abs(k - (path[t - 1] ?? tap.rules.start))));
      const cost = vertex.objective + moves * limits.leastGain;
      if (!best || cost < best.cost) [best, this.#path, this.#costs] = [{ vertex, cost }, path, costs];
      if (vertex.objective - this.bound <= limits.leastGain && !moves) break;
      path = next;
    }
    if (!best || this.#areBanksWhole || this.#path.join() === dived?.join()) return undefined;
    this.#fix(this.#path);
    return this.#dive(best.vertex, limits);
  }

  /** Raises the bound to the Lagrangian one at a vertex's prices, and leaves out the positions that cannot pay. */
  #price(vertex: Vertex, { enough, leastGain, explored }: MasterLimits): { costs: PeriodCosts[]; next: number[] } {
    const { periods, tap } = this.#model;
    if (this.#ranges.every(([from, to]) => from === to)) {
      const next = this.#ranges.map(([from]) => from);
      const isThere = tap.levels.every((levels, t) => levels.chosen(vertex.values) === levels.values[next[t]]);
      if (isThere) this.#raise(vertex.objective);
      return { costs: [], next };
    }
    const costs = periods.map((period, t) => period.costsAt(vertex, ...this.#ranges[t]));
    const table = costs.map(({ least }) => least);
    if (!table.every((row) => row.every((cost) => cost > -Infinity))) return { costs: [], next: this.#path };
    const rest = vertex.objective - sum(costs.map(({ now }) => now)) - tap.costOf(vertex.values);
    const paths = new TapPaths(table, tap.rules);
    this.#raise(rest + paths.cheapest().cost);
    if (this.bound < enough && enough < Infinity)
      this.#ranges = paths.through().map((byPosition) => {
        const pays = (cost: number): boolean => rest + cost < enough;
        const [from, to] = [byPosition.findIndex(pays), byPosition.findLastIndex(pays)];
        this.#leastLeftOut = Math.min(
          this.#leastLeftOut,
          rest + Math.min(...byPosition.filter((_, k) => k < from || k > to)),
        );
        return [from, to];
      });
    const reluctant = (costs: number[][]): ReturnType<TapPaths['cheapest']> =>
      new TapPaths(costs, { ...tap.rules, costPerMove: tap.rules.costPerMove + leastGain }).cheapest();
    // Far from where they were taken the cuts promise too much, so the taps go there only when nothing nearer can pay.
    const steps = enough < Infinity ? [-1, 0, 1] : [0];
    const near = table.map((row, t) =>
      row.map((cost, k) => (steps.some((step) => explored[t].has(tap.levels[t].values[k] + step)) ? cost : Infinity)),
    );
    const nearest = reluctant(near);
    return { costs, next: (rest + nearest.cost < enough ? nearest : reluctant(table)).path };
  }

  /** Frees the taps, and adds each period's costs as a cut for as long as that raises the bound. */
  #tighten(limits: MasterLimits, target: number): void {
    const { milp, periods, tap } = this.#model;
    const add = (costs: PeriodCosts[], isBroken: (costs: PeriodCosts, t: number) => boolean): void =>
      costs.forEach((own, t) => {
        if (!isBroken(own, t)) return;
        const known = own.least.flatMap((cost, k) => (cost < Infinity ? [k] : []));
        const least = own.least.map((_, k) => own.least[Math.min(Math.max(k, known[0]), known[known.length - 1])]);
        periods[t].addImplied({ terms: own.terms, least });
      });
    add(this.#costs, (_, t) => this.#ranges[t][0] < this.#ranges[t][1]);
    this.#costs = [];
    let last = -Infinity;
    for (let round = 0; round < MOST_TIGHTENINGS && !limits.isLate(); round++) {
      this.#confine(this.#ranges);
      const vertex = milp.relax(limits.isCancelled);
      if (!vertex) return;
      this.#raise(vertex.objective);
      if (this.bound >= target) return;
      const { costs, next } = this.#price(vertex, limits);
      this.#path = next;
      if (this.bound >= target || vertex.objective - last < LEAST_PROGRESS * (target - last)) return;
      last = vertex.objective;
      add(costs, ({ least, now }, t) => {
        const above = [1, ...tap.levels[t].steps.map((column) => vertex.values[column]), 0];
        const mixed = sum(least.map((cost, k) => (cost < Infinity ? cost * (above[k] - above[k + 1]) : 0)));
        return mixed - now > (0.1 * limits.gap) / periods.length;
      });
    }
  }

  /** Makes the units' states and the sides whole, the fullest first and each in the cheaper direction. A long dive takes ever more at once. */
  #dive(start: Vertex, { gap, isCancelled, isLate, leastGain }: MasterLimits): Candidate | undefined {
    const { milp, on, sides } = this.#model;
    const states = [...on, ...sides.map((side) => side?.column)].flatMap((columns) => columns ?? []);
    const fixed = new Set<number>();
    for (const column of milp.freeSwitches) milp.setCost(column, leastGain);
    let vertex = milp.freeSwitches.length ? milp.relax(isCancelled) : start;
    for (let step = 0; vertex; step++) {
      const { values, objective }: Vertex = vertex;
      // HiGHS may leave a fixed column a little off its bound.
      const open = states.filter((column) => !fixed.has(column) && Math.abs(values[column] - 0.5) < 0.5 - WHOLE);
      if (!open.length) break;
      const size = isLate() ? open.length : Math.ceil(DIVE_GROWTH ** (step - SINGLE_STEPS));
      const batch = open.sort((a, b) => values[b] - values[a]).slice(0, size);
      const fix = (state: number): void => batch.forEach((column) => milp.setBounds(column, state, state));
      const relaxAt = (state: number): Vertex | undefined => (fix(state), milp.relax(isCancelled));
      const nearer = Math.round(values[batch[0]]);
      const first = relaxAt(nearer);
      const other = first && first.objective - objective < gap / 4 ? undefined : relaxAt(1 - nearer);
      vertex = other && !(first && first.objective <= other.objective) ? other : first;
      if (vertex === first) fix(nearer);
      for (const column of batch) fixed.add(column);
    }
    for (const column of fixed) milp.setBounds(column, 0, 1);
    for (const column of milp.freeSwitches) milp.setCost(column, 0);
    if (!vertex) return undefined;
    const { values, objective } = vertex;
    const steering = leastGain * sum(milp.freeSwitches.map((column) => values[column]));
    return { switching: this.#model.switchingAt(values), path: this.#path, cost: objective - steering };
  }
}
