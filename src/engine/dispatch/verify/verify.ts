import { roundTo, sum } from '../../common/numbers.ts';
import { auditDevices } from '../../devices/audits.ts';
import { Ledger, type DeviceFault } from '../../devices/ledger.ts';
import { Feeder } from '../../network/feeder.ts';
import { isoAtOffset, offsetsOf } from '../../series/zone.ts';
import type { Problem } from '../problem.ts';
import type { Breach, CostTerms, Period, PeriodSetPoints } from '../schedule.ts';
import { checkNetwork, collapsedNetwork, weightKwOf } from './networkRules.ts';

export interface Verification {
  periods: Period[];
  cost: number;
  objective: number;
  turnover: number;
  costTerms: CostTerms;
  /** By period, without the terms that come to nothing in it. */
  periodTerms: Partial<CostTerms>[];
  /** Every broken network limit, in the order of the periods. */
  breaches: Breach[];
  /** Their sum, with 0.001 pu weighing as much as 10 kW. */
  violationKw: number;
  /** By period: what the devices could still give. */
  headroomKw: number[];
  deviceFaults: DeviceFault[];
}

/** Works out a schedule from its set points alone: an AC power flow in each period, every rule, and every cost. */
export function verify(problem: Problem, setPoints: PeriodSetPoints[]): Verification {
  const { site, horizon } = problem;
  if (setPoints.length !== horizon.timesMs.length)
    throw new Error(`There are set points for ${setPoints.length} of ${horizon.timesMs.length} periods.`);
  const ledger = new Ledger(problem, setPoints);
  const { hours, headroomKw } = ledger;
  auditDevices(ledger);
  const offsetAt = offsetsOf(site.timeZone);
  const feeder = new Feeder(problem);
  const breaches: Breach[] = [];
  const { exportPrice, feedIn, demandCharge } = site.grid;
  let peakKw = problem.start?.peakKw ?? demandCharge?.peakSoFarKw ?? 0;
  let deviationCost = 0;

  const periods = horizon.timesMs.map((timeMs, t): Period => {
    const time = isoAtOffset(timeMs, offsetAt(timeMs));
    const collapse = feeder.run(t, setPoints[t]) ? undefined : collapsedNetwork(feeder, headroomKw[t]);
    const network = collapse ?? checkNetwork(feeder, headroomKw[t]);
    const { gridKw } = collapse ?? feeder.flow;
    const price = horizon.pricePerKwh[t];
    const offered = horizon.exportPricePerKwh?.[t] ?? exportPrice;
    if (gridKw > 0) ledger.spend(t, 'purchase', price * gridKw * hours);
    else ledger.spend(t, 'exportRevenue', (feedIn === 'fixed' ? offered : Math.min(offered, price)) * gridKw * hours);
    if (demandCharge) ledger.spend(t, 'demandCharge', demandCharge.pricePerKw * Math.max(0, gridKw - peakKw));
    peakKw = Math.max(peakKw, gridKw);
    deviationCost += Math.abs(price) * site.voltageWeightKwPerPu * network.deviationPu * hours;
    for (const excess of network.excesses) breaches.push({ time, ...excess });
    const period: Period = {
      time,
      gridKw: roundTo(gridKw, 3),
      lossKw: collapse ? 0 : roundTo(feeder.flow.lossKw, 3),
      loadKw: roundTo(feeder.loadKw, 3),
      reserveKw: roundTo(network.reserveKw, 3),
      pricePerKwh: roundTo(price, 9),
      cost: roundTo(ledger.periodCosts[t], 6),
      minVoltagePu: roundTo(network.minVoltagePu, 6),
      maxVoltagePu: roundTo(network.maxVoltagePu, 6),
      tap: setPoints[t].tap,
      devices: ledger.devices[t],
    };
    if (horizon.exportPricePerKwh) period.exportPricePerKwh = roundTo(offered, 9);
    if (collapse) period.isCollapsed = true;
    return period;
  });

  const { costTerms, periodTerms, turnover, faults } = ledger;
  const cost = sum(ledger.periodCosts);
  const violationKw = sum(breaches.map(weightKwOf));
  return {
    periods,
    cost,
    objective: cost + deviationCost,
    turnover,
    costTerms,
    periodTerms,
    breaches,
    violationKw,
    headroomKw,
    deviceFaults: faults,
  };
}
