import { dearestPerKwhOf } from '../envelope.ts';
import { TIE_PRICE, TIED_LOSS_PRICE } from '../solver.ts';
import { SearchState } from './state.ts';

/** What a loss that would pay costs instead, as a share of the price. A random search hardly feels a smaller one. */
const WASTE_SHARE = 0.25;
/** A start, a stop or a tap move weighs as much as this many renewable kWh. */
const SWITCH_KWH = 1;

/** What the rules on waste and ties add to the search's objective. It is no cost, and is 0 on most days. */
export interface Steering {
  /** For the period of the state's last power flow. */
  ofPeriod: (t: number) => number;
  /** For the day's starts and stops. */
  ofSwitches: () => number;
  perSwitch: number;
}

const NO_STEERING: Steering = { ofPeriod: () => 0, ofSwitches: () => 0, perSwitch: 0 };

/** Fixed before the search, since a charge that came and went with the candidate would pay it to slip out of one. */
export function steeringOf(state: SearchState): Steering {
  const { devices } = state.envelope;
  const { pricePerKwh } = state.problem.horizon;
  const dearest = dearestPerKwhOf(state.problem, state.envelope);
  const tiePrice = TIE_PRICE * dearest;
  const renewableCosts = devices.filter(({ renewable }) => renewable).map(({ costPerKwh }) => costPerKwh);
  const trial = new SearchState(state.problem, state.envelope);
  const worths = worthsOf(trial, tiePrice);
  const backfeedsKw = backfeedsOf(trial);
  const isTied = (worth: number): boolean => renewableCosts.some((cost) => Math.abs(cost - worth) <= 2 * tiePrice);
  const worstBackfeedKw = Math.max(...backfeedsKw);
  if (!worstBackfeedKw && !worths.flat().some((worth) => worth < tiePrice || isTied(worth))) return NO_STEERING;

  const lossPrices = worths.map((possible, t) => {
    const worth = Math.min(...possible);
    const wastePrice = worth < -2 * tiePrice ? WASTE_SHARE * Math.max(Math.abs(pricePerKwh[t]), -worth) : 0;
    return Math.max(0, Math.max(wastePrice, TIED_LOSS_PRICE * dearest) - worth);
  });
  const perSwitch = SWITCH_KWH * tiePrice;
  return {
    perSwitch,
    ofPeriod(t) {
      const kw = state.kw[t];
      let { lossKw } = state.result;
      let [tieKw, dischargeKw] = [0, 0];
      for (let d = 0; d < kw.length; d++) {
        const { wasteKwAt, tieKwAt, store } = devices[d];
        lossKw += wasteKwAt?.(kw[d]) ?? 0;
        tieKw += tieKwAt?.(kw[d]) ?? 0;
        if (store && kw[d] > 0) dischargeKw += kw[d];
      }
      // A store that fed a backfeed would only be making room to burn more of it. The square spreads what is left.
      const harmKw = backfeedsKw[t] && 2 * dischargeKw + state.result.surplusKw ** 2 / worstBackfeedKw;
      return (lossPrices[t] * lossKw + tiePrice * tieKw) * state.hours + state.penalty * harmKw;
    },
    ofSwitches() {
      let switches = 0;
      devices.forEach(({ isSwitched, wasOn }, d) => {
        for (let t = 0; isSwitched && t < state.periods; t++)
          if (state.isOn[t][d] !== (t ? state.isOn[t - 1][d] : Number(wasOn))) switches++;
      });
      return perSwitch * switches;
    },
  };
}

/**
 * By period, what a kWh may be worth, found with every store and every unit that pays at its most: the import price,
 * the export price if that feeds back, and the cost of each of those units if cutting them eases a limit.
 */
function worthsOf(trial: SearchState, tiePrice: number): number[][] {
  const { problem, envelope } = trial;
  const { maxExportKw } = problem.site.grid;
  const units = envelope.devices.filter(({ trajectory }) => trajectory?.().canCurtail);
  return problem.horizon.pricePerKwh.map((price, t) => {
    const flowAt = (share: number): { gridKw: number; excessKw: number } => {
      trial.kw[t].set(
        envelope.devices.map(({ costPerKwh, minKw, maxKw }) =>
          costPerKwh <= price ? share * maxKw[t] : Math.max(0, minKw[t]),
        ),
      );
      const { gridKw, surplusKw, networkKw } = trial.flow(t);
      return { gridKw, excessKw: surplusKw + networkKw };
    };
    const [most, less] = [flowAt(1), flowAt(0.99)];
    const worths = most.gridKw < 0 && maxExportKw > 0 ? [price, trial.earnings[t]] : [price];
    if (less.excessKw >= most.excessKw) return worths;
    const cut = units.filter(({ costPerKwh, maxKw }) => costPerKwh <= price && maxKw[t] > 0);
    return [...worths, ...cut.map(({ costPerKwh, tieKwAt }) => costPerKwh + tiePrice * (tieKwAt?.(1) ?? 0))];
  });
}

/** By period: the excess over the export limit with every device idle, or at its least. */
const backfeedsOf = (trial: SearchState): number[] =>
  trial.kw.map((kw, t) => {
    kw.set(trial.envelope.devices.map(({ minKw, forcedOn }) => (forcedOn && !forcedOn[t] ? 0 : Math.max(0, minKw[t]))));
    return trial.flow(t).surplusKw;
  });
