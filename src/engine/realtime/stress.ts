import { roundTo, sum } from '../dispatch/numbers.ts';
import type { Problem } from '../dispatch/problem.ts';
import type { Period, PeriodSetPoints } from '../dispatch/schedule.ts';
import { Feeder } from '../dispatch/verify/feeder.ts';
import { checkNetwork, weightKwOf } from '../dispatch/verify/networkRules.ts';
import type { Outlook } from '../forecast/outlook.ts';
import { columnsOf } from '../site/devices.ts';
import { stressedHorizon } from './expectation.ts';
import { isCurtailed, ordersOf, type Order, type Orders } from './orders.ts';
import { Plant } from './plant.ts';

/** However wild the recent errors, most of the voltage band stays open to the plan. */
const MAX_MARGIN_SHARE = 0.2;
const AT_LIMIT_KW = 0.5;

/** Tries orders against the two ends of the forecast's interval: the one that sags the voltage, and the one that lifts it. */
export class StressTest {
  readonly #problem: Problem;
  readonly #sag: Plant;
  readonly #swell: Plant;

  constructor(problem: Problem, outlook: Outlook) {
    const columns = columnsOf(problem.site);
    const plantAt = (voltage: 'low' | 'high'): Plant =>
      new Plant({ ...problem, horizon: stressedHorizon(columns, problem.horizon, outlook, voltage) });
    this.#problem = problem;
    this.#sag = plantAt('low');
    this.#swell = plantAt('high');
  }

  /** The voltage and branch limits that the orders would break, with 0.001 pu weighing as much as 10 kW. */
  exposureKw(orders: Orders[]): number {
    return sum([this.#sag, this.#swell].flatMap((plant) => excessesKw(plant, orders)));
  }

  /** How far the errors could move any bus from where these set points put it. A cap takes care of a surplus. */
  marginsPu(orders: Orders[], expected: PeriodSetPoints[]): Required<Problem>['voltageMarginPu'] {
    const feeder = new Feeder(this.#problem);
    const [minPu, maxPu] = this.#problem.site.voltageLimitsPu;
    const sagging = this.#sag.follow(orders);
    const margins = { low: expected.map(() => 0), high: expected.map(() => 0) };
    expected.forEach((setPoints, t) => {
      if (!feeder.run(t, setPoints)) return;
      const shiftPu = (stressed: Feeder, points: PeriodSetPoints, sign: number): number => {
        let most = stressed.run(t, points) ? 0 : Infinity;
        for (const node of feeder.limitedNodes)
          most = Math.max(most, sign * (stressed.flow.voltagePu(node) - feeder.flow.voltagePu(node)) || 0);
        return roundTo(Math.min(most, MAX_MARGIN_SHARE * (maxPu - minPu)), 6);
      };
      margins.low[t] = shiftPu(this.#sag.feeder, sagging[t], -1);
      margins.high[t] = shiftPu(this.#swell.feeder, setPoints, 1);
    });
    return margins;
  }

  /** Marks each renewable unit in a new plan as uncapped, except where a limit, a pin or the price needs its cap. */
  settleCaps(periods: Period[]): void {
    const { site, pins = [], horizon } = this.#problem;
    const renewables = site.generators.filter(({ kind }) => kind !== 'dispatchable');
    const mark = (period: Period, isUncapped: (unit: (typeof renewables)[number]) => boolean): void => {
      for (const unit of renewables) (period.devices[unit.id] as Order).isUncapped = isUncapped(unit);
    };
    periods.forEach((period, t) => {
      const timeMs = horizon.timesMs[t];
      const held = pins.filter(
        (pin) => timeMs >= pin.fromMs && timeMs < pin.toMs && (pin.kw !== undefined || pin.out || pin.on === false),
      );
      const worthPerKwh =
        period.gridKw > -AT_LIMIT_KW ? period.pricePerKwh : Math.min(period.pricePerKwh, site.grid.exportPrice);
      // The plant holds the export limit by itself, and to the kilowatt.
      const isExportBound = period.gridKw < AT_LIMIT_KW - site.grid.maxExportKw;
      mark(period, ({ id, costPerKwh, subsidyPerKwh }) => {
        if (held.some(({ device }) => device === id) || costPerKwh - subsidyPerKwh > worthPerKwh) return false;
        return isExportBound || !isCurtailed(period.devices[id]);
      });
    });
    const excessesAs = (scheme: 'rolling' | 'dayAhead'): number[] =>
      excessesKw(
        this.#swell,
        periods.map((period) => ordersOf(site, period, scheme)),
      );
    const uncapped = excessesAs('rolling');
    if (!uncapped.some(Boolean)) return;
    excessesAs('dayAhead').forEach((cappedKw, t) => {
      if (cappedKw < uncapped[t]) mark(periods[t], () => false);
    });
  }
}

function excessesKw(plant: Plant, orders: Orders[]): number[] {
  const { feeder } = plant;
  return plant.follow(orders).map((setPoints, t) => {
    if (!feeder.run(t, setPoints)) return Number.MAX_SAFE_INTEGER;
    const { excesses } = checkNetwork(feeder, Infinity);
    return sum(excesses.filter(({ kind }) => kind === 'voltage' || kind === 'branch').map(weightKwOf));
  });
}
