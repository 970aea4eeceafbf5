import { clamp } from '../../../common/numbers.ts';
import { lossPrice } from '../opf.ts';
import { GRID } from '../program/grid.ts';
import type { Program } from '../program/program.ts';
import type { WasteCharges } from '../waste.ts';
import type { DeviceSystem } from './deviceSystem.ts';
import type { NetworkPoint } from './networkPoint.ts';
import type { TreeSystem } from './treeSystem.ts';

/** In units of `scalePrice`. Only a broken limit makes a price this negative, and losses may then be used to mend it. */
const MAX_CHARGE = 30;
/** Likewise: a price closer to zero than this is zero. */
const ZERO_PRICE = 2e-5;

/**
 * With no weight on voltage, any positive price of losses gives the same reactive powers. This small share of the full
 * price is then used, to disturb the active powers least.
 */
const UNWEIGHTED_SHARE = 0.03;

/**
 * With a weight on voltage, a small surplus of subsidised energy would all be burnt to level the voltages, which keeps
 * its price just above zero. So at the export limit, a price under this share of the tariff's counts as negative.
 */
const SURPLUS_SHARE = 0.25;

/**
 * While burning is what sets a price, that price falls by just the charge's margin in each iteration. So a charge
 * anticipates a further fall of this many times the last one, up to this share of `scalePrice`.
 */
const LEAD = 4;
const MOST_LEAD = 0.5;

/** Where in the feeder energy is worth less than nothing. */
const NOWHERE = 0;
const SOME_BUSES = 1;
const SOURCE = 2;

/** After falling this often, a period's level may only rise, so that the iteration cannot cycle. */
const MOST_FALLS = 2;

/**
 * Keeps the price of every loss positive, by setting the `WasteCharges` from each iterate's prices. That stops the
 * solution from burning energy, and keeps the problem convex. With λ the price of a kW, κ the price of a branch's
 * squared current without its charge, ε the `leastLossPrice`, and p the price at which the lower layer counts losses:
 *
 *   energy is worth less than nothing   the branch's charge is the largest of 0 and
 *   nowhere                             r·(ε − λ), with λ at its near end
 *   at some buses                       r·min(p, λ at the source) / 2 − κ
 *   at the source                       r·p / 2 − κ, and r·(p − λ at the source)
 *
 * A store's conversion losses are charged what lifts λ at its bus above zero. Charges that the `Opf` has fixed are only
 * topped up, as far as ε.
 */
export class WasteGuard {
  readonly charges: WasteCharges;
  readonly levels: Uint8Array;

  readonly #program: Program;
  readonly #point: NetworkPoint;
  readonly #devices: DeviceSystem;
  readonly #tree: TreeSystem;
  readonly #falls: Uint8Array;
  readonly #isCharged: Uint8Array;
  /** By period: the price at the source under which energy counts as worth less than nothing. */
  readonly #thresholds: number[];
  readonly #zero: number;
  /** By spot: λ at the last iterate. By node of one period: the λ that the charges expect next. */
  readonly #last: Float64Array;
  readonly #expected: Float64Array;

  constructor(program: Program, point: NetworkPoint, devices: DeviceSystem, tree: TreeSystem) {
    const { opf } = point;
    const { waste, periods } = opf;
    this.charges = {
      isWasteful: opf.prices.map((_, t) => waste?.isWasteful[t] ?? false),
      current: point.currentCharge,
      conversion: waste?.conversion.slice() ?? new Float64Array(point.kw.length),
    };
    this.levels = new Uint8Array(periods);
    this.#program = program;
    this.#point = point;
    this.#devices = devices;
    this.#tree = tree;
    this.#falls = new Uint8Array(periods);
    this.#isCharged = new Uint8Array(periods);
    this.#last = new Float64Array(point.kw.length).fill(-Infinity);
    this.#expected = new Float64Array(opf.tree.size);
    this.#zero = -Math.max(ZERO_PRICE * opf.scalePrice, 2 * (opf.tiePrice ?? 0));
    this.#thresholds = opf.prices.map(() => this.#zero);
    if (!opf.problem.site.voltageWeightKwPerPu || waste) return;
    for (const { period, owner, cost, kw, max } of program.columns) {
      if (owner === GRID || kw * max <= 0 || cost >= 0) continue;
      const sold = program.columns[program.find(period, GRID, 'charge')];
      const revenue = sold.max ? this.#zero - sold.cost : Infinity;
      this.#thresholds[period] = Math.max(this.#zero, Math.min(SURPLUS_SHARE * opf.prices[period], revenue));
    }
  }

  /** `doubt` is how far the barrier may still hold a price from its final value. */
  update(doubt: number): void {
    const { opf, state, leastPrices } = this.#point;
    let hasChanged = false;
    for (let t = 0; t < opf.periods; t++) {
      const isFixed = opf.waste?.isWasteful[t];
      if (!isFixed) this.#setLevel(t, state[3 * t * opf.tree.size], leastPrices[t], doubt);
      const isCharged = isFixed || this.levels[t] !== NOWHERE || leastPrices[t] < opf.leastLossPrice;
      if (!isCharged && !this.#isCharged[t]) continue;
      this.#isCharged[t] = Number(isCharged);
      this.#charge(t);
      hasChanged = true;
    }
    if (hasChanged) this.#chargeStores();
  }

  #setLevel(t: number, sourcePrice: number, leastPrice: number, doubt: number): void {
    const levelWithin = (margin: number): number =>
      sourcePrice < this.#thresholds[t] + margin ? SOURCE : leastPrice < this.#zero + margin ? SOME_BUSES : NOWHERE;
    // A negative tariff is known, so it needs no margin to be believed.
    const isLikely = this.#point.opf.prices[t] < this.#zero && !this.#falls[t];
    const least = Math.max(levelWithin(-doubt), isLikely && levelWithin(doubt) === SOURCE ? SOURCE : NOWHERE);
    const most = this.#falls[t] < MOST_FALLS ? levelWithin(doubt) : SOURCE;
    const level = clamp(this.levels[t], least, most);
    if (level < this.levels[t]) this.#falls[t]++;
    this.levels[t] = level;
    this.charges.isWasteful[t] = level !== NOWHERE;
  }

  #charge(t: number): void {
    const { opf, state, dropPrice } = this.#point;
    const { size, parent, r, x } = opf.tree;
    const { ratings, ratingAt } = this.#tree;
    const { current, conversion, isWasteful } = this.charges;
    const { leastLossPrice, waste } = opf;
    const base = t * size;
    const level = this.levels[t];
    const expected = this.#expected;
    for (let node = 0, spot = base; node < size; node++, spot++) {
      const price = state[3 * spot];
      const lead = waste?.isWasteful[t] ? 0 : clamp(LEAD * (this.#last[spot] - price), 0, MOST_LEAD * opf.scalePrice);
      expected[node] = price - lead;
      this.#last[spot] = price;
    }
    const small = Math.max(leastLossPrice, UNWEIGHTED_SHARE * lossPrice(opf, t));
    const full = opf.problem.site.voltageWeightKwPerPu ? lossPrice(opf, t) : small;
    const lift = level === SOURCE ? Math.max(0, full - expected[0]) : 0;
    const floor = Math.max(leastLossPrice, level === NOWHERE ? 0 : Math.min(full, state[3 * base] + lift) / 2);
    const storeFloor = level === NOWHERE ? leastLossPrice : small;
    const most = MAX_CHARGE * opf.scalePrice;
    for (let node = 0, spot = base; node < size; node++, spot++) {
      conversion[spot] = clamp(storeFloor - expected[node], waste ? waste.conversion[spot] : 0, most);
      if (!node) continue;
      const up = 3 * (base + parent[node]);
      let price = r[node] * expected[parent[node]];
      if (isWasteful[t]) {
        price += x[node] * state[up + 1] + (r[node] * r[node] + x[node] * x[node]) * dropPrice[spot];
        if (ratingAt[spot] >= 0) price += ratings[ratingAt[spot]].currentSlope;
      }
      const wanted = Math.min(Math.max(r[node] * lift, r[node] * floor - price), most * (r[node] + Math.abs(x[node])));
      current[spot] = Math.max(wanted, waste ? waste.current[spot] : 0);
    }
  }

  /** The fixed charges are already in the columns' costs. */
  #chargeStores(): void {
    const { columns } = this.#program;
    const { cost, spot } = this.#devices;
    const { conversion } = this.charges;
    const fixed = this.#point.opf.waste?.conversion;
    for (let j = 0; j < columns.length; j++) {
      const { wasteKw } = columns[j];
      if (wasteKw) cost[j] = columns[j].cost + wasteKw * (conversion[spot[j]] - (fixed ? fixed[spot[j]] : 0));
    }
  }
}
