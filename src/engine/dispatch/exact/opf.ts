import { sum } from '../../common/numbers.ts';
import { branchName } from '../../common/text.ts';
import { loadColumnOf, sourcePuAt } from '../../network/topology.ts';
import { nodeOf, treeOf, type Tree } from '../../network/tree.ts';
import { dearestPerKwhOf, envelopeOf, totalOver, type Envelope } from '../envelope.ts';
import { demandChargeOf, exportEarningsOf } from '../prices.ts';
import type { Problem } from '../problem.ts';
import { MAX_CUSHION_SHARE } from './program/marginPrices.ts';
import type { Owner } from './program/program.ts';

/** What a kW of violation costs, in units of the dearest price: enough to outbid any real use of it. */
const VIOLATION_PRICE = 1e4;
/** And at least this many times the demand charge, all of which may fall on one period. */
const OVER_DEMAND_CHARGE = 300;

/** As a share of the dearest price: the least that a loss costs. Any more would loosen the bound where energy is free. */
const LEAST_LOSS_PRICE = 1e-4;

/** A flow of the day's whole scale moves a voltage by about this much. */
export const SCALE_PU = 0.1;

/**
 * Charges that take away the gain from burning energy where it is worth less than nothing. With ℓ a branch's squared
 * current and x a column, they come to
 *
 *   Σ current · ℓ  +  Σ conversion · wasteKw · x
 *
 * Both arrays are by spot. An `Opf` that has them minimises, and bounds, the objective plus this penalty.
 */
export interface WasteCharges {
  /** By period. */
  isWasteful: boolean[];
  /** Likewise: the export limit or a rating makes energy worth less than the highest charge can make up for. */
  isBurning: boolean[];
  current: Float64Array;
  conversion: Float64Array;
}

/**
 * A problem as a multi-period optimal power flow. Prices and costs are per kW held for one period. An array over all
 * nodes and periods is indexed by `period * tree.size + node`, which the solver calls a spot.
 */
export interface Opf {
  problem: Problem;
  envelope: Envelope;
  /** In the order of `envelope.devices`, as are all arrays by device. */
  owners: Owner[];
  tree: Tree;
  periods: number;
  hours: number;
  demandKw: Float64Array;
  demandKvar: Float64Array;
  prices: number[];
  /** What export earns. It is above the price only in a period in which the feeder can export. */
  earnings: number[];
  demandCharge: ReturnType<typeof demandChargeOf>;
  /** By spot: the margins, and the same with their cushions. Left out where the problem has none. */
  marginsPu?: Record<'low' | 'high', Float64Array>;
  cushionedPu?: Record<'low' | 'high', Float64Array>;
  /** By node and period. */
  marginsKva: (number[] | undefined)[];
  /** The sizes against which tolerances and starting values are set. */
  scaleKw: number;
  scalePrice: number;
  leastLossPrice: number;
  violationPrice: number;
  /** Part of what is minimised and bounded. Left out, the solver only keeps the price of losses positive as it goes. */
  waste?: WasteCharges;
  /** What a column's `tie` is worth, in the solve that settles ties. */
  tiePrice?: number;
  /** In the solve that spreads an excess: the excess at which the price of a further kW has doubled. */
  spreadKw?: number;
}

export function opfOf(problem: Problem, envelope = envelopeOf(problem)): Opf {
  const { site, horizon } = problem;
  const tree = treeOf(site.network, site.grid.voltagePu);
  const periods = horizon.timesMs.length;
  const hours = horizon.stepMinutes / 60;
  const demandKw = new Float64Array(periods * tree.size);
  const demandKvar = new Float64Array(periods * tree.size);
  let fixedKva = 0;
  tree.buses.forEach((bus, node) => {
    const { loadKw, loadKvar, generationKw = 0, generationKvar = 0 } = bus;
    const levels = loadKw || loadKvar ? horizon.series[loadColumnOf(bus)] : undefined;
    let peak = 0;
    for (let t = 0, spot = node; t < periods; t++, spot += tree.size) {
      const level = levels ? levels[t] : 0;
      peak = Math.max(peak, Math.abs(level));
      demandKw[spot] = loadKw * level - generationKw;
      demandKvar[spot] = loadKvar * level - generationKvar;
    }
    const shuntKva = Math.abs(tree.shuntKw[node]) + Math.abs(tree.shuntKvar[node]);
    fixedKva +=
      peak * Math.sqrt(loadKw ** 2 + loadKvar ** 2) + Math.abs(generationKw) + Math.abs(generationKvar) + shuntKva;
  });
  const scalePrice = dearestPerKwhOf(problem, envelope) * hours;
  const demandCharge = demandChargeOf(problem);
  const deviceKva = totalOver(envelope, 0, ({ scale }) => scale.kva);
  const marginsPu = marginsOf(problem, tree);
  const canExport = (t: number): boolean =>
    site.grid.maxExportKw > 0 &&
    (tree.shuntKw.some((kw) => kw < 0) ||
      totalOver(envelope, 0, ({ maxKw }) => maxKw[t]) >
        sum([...demandKw.subarray(t * tree.size, (t + 1) * tree.size)]));
  return {
    problem,
    envelope,
    owners: envelope.devices.map(({ id, bus }, i) => ({ index: i + 1, id, node: nodeOf(tree, bus) })),
    tree,
    periods,
    hours,
    demandKw,
    demandKvar,
    prices: horizon.pricePerKwh.map((price) => price * hours),
    earnings: exportEarningsOf(problem).map(
      (earned, t) => hours * (earned > horizon.pricePerKwh[t] && !canExport(t) ? horizon.pricePerKwh[t] : earned),
    ),
    demandCharge,
    marginsPu,
    cushionedPu: problem.cushionShare ? marginsOf(problem, tree, problem.cushionShare) : marginsPu,
    marginsKva: tree.branches.map((branch) => (branch ? problem.branchMarginKva?.[branchName(branch)] : undefined)),
    scaleKw: Math.max(fixedKva, deviceKva, 1),
    scalePrice,
    leastLossPrice: LEAST_LOSS_PRICE * scalePrice,
    violationPrice: Math.max(VIOLATION_PRICE * scalePrice, OVER_DEMAND_CHARGE * demandCharge.pricePerKw),
  };
}

/** The forecast's error and the estimate's are independent, so they add as squares. A known bias adds in full. */
function marginsOf(
  { voltageMarginPu, found, horizon, site }: Problem,
  { buses, size }: Tree,
  cushionShare?: number[],
): Opf['marginsPu'] {
  if (!voltageMarginPu && !found?.measured) return undefined;
  const mostCushionPu = MAX_CUSHION_SHARE * (site.voltageLimitsPu[1] - site.voltageLimitsPu[0]);
  const marginsOn = (side: 'low' | 'high'): Float64Array => {
    const marginsPu = new Float64Array(horizon.timesMs.length * size);
    buses.forEach(({ id }, node) => {
      const share = voltageMarginPu?.shareByBus?.[id] ?? 1;
      const leastPu = voltageMarginPu?.leastByBus?.[id]?.[side];
      const [doubtPu, biasPu] = found?.measured?.voltages[id] ?? [0, 0];
      const shiftPu = Math.max(0, side === 'low' ? biasPu : -biasPu);
      for (let t = 0, spot = node; spot < marginsPu.length; t++, spot += size) {
        const marginPu = voltageMarginPu?.[side][t] ?? 0;
        const forecastPu = (marginPu + Math.min((cushionShare?.[t] ?? 0) * marginPu, mostCushionPu)) * share;
        const ownPu = (doubtPu ? Math.hypot(forecastPu, doubtPu) : forecastPu) + shiftPu;
        marginsPu[spot] = Math.max(ownPu, leastPu?.[t] ?? 0);
      }
    });
    return marginsPu;
  };
  return { low: marginsOn('low'), high: marginsOn('high') };
}

/** Where export earns more than import costs, the bill is the lesser of two straight lines, and one must be chosen. */
export const hasSideAt = ({ earnings, prices }: Opf, period: number): boolean => earnings[period] > prices[period];

/** So many times the dearest price, on top of the most that the demand charge can add to a kW at any bus. */
export const aboveAnyPrice = ({ scalePrice, demandCharge }: Opf, times: number): number =>
  times * scalePrice + 2 * demandCharge.pricePerKw;

export const violationPriceAt = ({ violationPrice, problem }: Opf, period: number): number =>
  violationPrice * (problem.violationWeight?.[period] ?? 1);

/** The squared voltage of the source. */
export const sourceV = ({ problem }: Opf, tap: number): number => sourcePuAt(problem.site, tap) ** 2;

/** What the objective charges for one per-unit of voltage deviation at one bus. */
export const deviationCost = (opf: Opf, period: number): number =>
  Math.abs(opf.prices[period]) * opf.problem.site.voltageWeightKwPerPu;

/** The price at which the lower layer counts a kW of loss. */
export const lossPrice = (opf: Opf, period: number): number =>
  Math.max(Math.abs(opf.prices[period]), opf.leastLossPrice);
