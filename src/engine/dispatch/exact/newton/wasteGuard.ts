import { clamp } from '../../../common/numbers.ts';
import { lossPrice, type WasteCharges } from '../opf.ts';
import type { Program } from '../program/program.ts';
import type { DeviceSystem } from './deviceSystem.ts';
import type { NetworkPoint } from './networkPoint.ts';
import type { TreeSystem } from './treeSystem.ts';
import { levellingGainsOf, surplusPricesOf } from './wasteThresholds.ts';

/** In units of `scalePrice`. Only a broken limit makes a price this negative, and losses may then be used to mend it. */
const MAX_CHARGE = 3;
/** Likewise: a price closer to zero than this is zero. */
const ZERO_PRICE = 2e-5;

/**
 * With no weight on voltage, any positive price of losses gives the same reactive powers. This small share of the full
 * price is then used, to disturb the active powers least.
 */
const UNWEIGHTED_SHARE = 0.03;

/**
 * While burning is what sets a price, that price falls by just the charge's margin in each iteration. So a charge
 * anticipates a further fall of this many times the last one, up to this share of `scalePrice`.
 */
const LEAD = 3;
const MOST_LEAD = 0.5;

/** After this many changes of mind a period stays wasteful, so that the iteration cannot cycle. */
const MOST_REVERSALS = 2;

/**
 * Keeps the price of every loss positive, by setting the `WasteCharges` from each iterate's prices. That stops the
 * solution from burning energy, and keeps the problem convex. With λ the price of a kW, κ the price of a branch's
 * squared current without its charge, ε the `leastLossPrice`, and p the price at which the lower layer counts losses,
 * a branch's charge is the largest of 0 and
 *
 *   r·(p − λ at the source), r·p / 2 − κ     in a period where energy is worth less than nothing at some bus
 *   r·(ε − λ at its near end)                in any other, where it only settles a tie
 *
 * A store's conversion losses are charged what lifts λ at its bus above zero. Charges that the `Opf` has fixed are only
 * topped up, as far as ε.
 */
export class WasteGuard {
  readonly charges: WasteCharges;

  readonly #program: Program;
  readonly #point: NetworkPoint;
  readonly #devices: DeviceSystem;
  readonly #tree: TreeSystem;
  /** By period. The first two are the prices under which energy counts as worth less than nothing. */
  readonly #periods: { busBelow: number; sourceBelow: number; isCharged: boolean; reversals: number }[];
  /** By spot: λ at the last iterate. By node of one period: the λ that the charges expect next. */
  readonly #last: Float64Array;
  readonly #expected: Float64Array;

  constructor(program: Program, point: NetworkPoint, devices: DeviceSystem, tree: TreeSystem) {
    const { opf } = point;
    const { waste } = opf;
    this.charges = {
      isWasteful: opf.prices.map((_, t) => waste?.isWasteful[t] ?? false),
      isBurning: opf.prices.map(() => false),
      current: point.currentCharge,
      conversion: waste?.conversion.slice() ?? new Float64Array(point.kw.length),
    };
    this.#program = program;
    this.#point = point;
    this.#devices = devices;
    this.#tree = tree;
    this.#last = new Float64Array(point.kw.length);
    this.#expected = new Float64Array(opf.tree.size);
    const hasWeight = opf.problem.site.voltageWeightKwPerPu > 0;
    const surplusPrices = waste || opf.tiePrice ? [] : surplusPricesOf(program, opf);
    const gains = hasWeight ? levellingGainsOf(program, opf) : [];
    this.#periods = opf.prices.map((_, t) => {
      const zero = -Math.max(ZERO_PRICE * opf.scalePrice, 2 * (opf.tiePrice ?? 0)) - (gains[t] ?? 0);
      const { bus = zero, source = zero } = surplusPrices[t] ?? {};
      return { busBelow: bus, sourceBelow: source, isCharged: false, reversals: 0 };
    });
  }

  /** Starts from what an earlier attempt had found, since a period that turns wasteful late upsets the iteration. */
  assume(earlier: WasteGuard): void {
    earlier.charges.isWasteful.forEach((was, t) => {
      const wavered = earlier.#periods[t].reversals + Number(was) >= MOST_REVERSALS;
      this.charges.isWasteful[t] ||= was || wavered;
      if (wavered) this.#periods[t].reversals = MOST_REVERSALS;
    });
  }

  /** `doubt` is how far the barrier may still hold a price from its final value. */
  update(doubt: number): void {
    const { opf, leastPrices } = this.#point;
    const { isWasteful, current, conversion } = this.charges;
    const { size } = opf.tree;
    // Some lead in any case, which fades more slowly than the doubt, keeps the price of losses from swinging.
    const cushion = Math.min(Math.sqrt(doubt * opf.scalePrice), MOST_LEAD * opf.scalePrice);
    let hasChanged = false;
    this.#periods.forEach((period, t) => {
      if (!opf.waste?.isWasteful[t]) this.#judge(t, doubt);
      const isCharged = isWasteful[t] || leastPrices[t] < opf.leastLossPrice;
      if (isCharged) {
        const isFree = !opf.waste?.isWasteful[t];
        this.#expect(t, isFree && period.isCharged ? LEAD : 0, isFree && isWasteful[t] ? cushion : 0);
        this.#charge(t);
      } else if (period.isCharged)
        for (const charges of [current, conversion]) charges.fill(0, t * size, (t + 1) * size);
      this.charges.isBurning[t] &&= isCharged;
      hasChanged ||= isCharged || period.isCharged;
      period.isCharged = isCharged;
    });
    if (hasChanged) this.#chargeStores();
  }

  /** A period's standing changes only once its prices are beyond doubt. A negative tariff is believed from the start. */
  #judge(t: number, doubt: number): void {
    const { opf, state, leastPrices } = this.#point;
    const { isWasteful } = this.charges;
    const period = this.#periods[t];
    const room = Math.min(state[3 * t * opf.tree.size] - period.sourceBelow, leastPrices[t] - period.busBelow);
    if (!isWasteful[t])
      isWasteful[t] = room < (opf.prices[t] < Math.min(0, period.busBelow) && !period.reversals ? 0 : -doubt);
    else if (room > doubt && period.reversals < MOST_REVERSALS) {
      isWasteful[t] = false;
      period.reversals++;
    }
  }

  #expect(t: number, lead: number, cushion: number): void {
    const { opf, state } = this.#point;
    const { size } = opf.tree;
    for (let node = 0, spot = t * size; node < size; node++, spot++) {
      const price = state[3 * spot];
      this.#expected[node] = price - clamp(lead * (this.#last[spot] - price), cushion, MOST_LEAD * opf.scalePrice);
      this.#last[spot] = price;
    }
  }

  #charge(t: number): void {
    const { opf, state, dropPrice } = this.#point;
    const { size, parent, r, x } = opf.tree;
    const { ratings, ratingAt } = this.#tree;
    const { current, conversion } = this.charges;
    const { leastLossPrice, waste } = opf;
    const expected = this.#expected;
    const base = t * size;
    const isWasteful = this.charges.isWasteful[t];
    const isFull = isWasteful && !waste?.isWasteful[t];
    const small = isFull ? Math.max(leastLossPrice, UNWEIGHTED_SHARE * lossPrice(opf, t)) : leastLossPrice;
    const full = isFull && opf.problem.site.voltageWeightKwPerPu ? lossPrice(opf, t) : small;
    const lift = isFull ? full - expected[0] : 0;
    const floor = Math.max(leastLossPrice, full / 2);
    const most = MAX_CHARGE * opf.scalePrice;
    let isBurning = expected[0] < -most;
    for (let node = 0, spot = base; node < size; node++, spot++) {
      conversion[spot] = Math.max(Math.min(small - expected[node], most), waste ? waste.conversion[spot] : 0);
      if (!node) continue;
      let price = r[node] * expected[parent[node]];
      if (isWasteful) {
        price += x[node] * state[3 * (base + parent[node]) + 1] + (r[node] ** 2 + x[node] ** 2) * dropPrice[spot];
        if (ratingAt[spot] >= 0) price += ratings[ratingAt[spot]].currentSlope;
      }
      const wanted = Math.min(Math.max(r[node] * lift, r[node] * floor - price), most * (r[node] + Math.abs(x[node])));
      current[spot] = Math.max(wanted, waste ? waste.current[spot] : 0);
      isBurning ||= ratingAt[spot] >= 0 && expected[node] - expected[parent[node]] < -most;
    }
    this.charges.isBurning[t] = isBurning;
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
