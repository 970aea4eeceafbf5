import { roundTo, sum } from '../../common/numbers.ts';
import { envelopeOf, type Envelope } from '../envelope.ts';
import { periodTimesOf } from '../periodTimes.ts';
import type { Problem } from '../problem.ts';
import type { Breach, CostTerms, Period, PeriodSetPoints } from '../schedule.ts';
import { DeviceAudit, type DeviceFault } from './deviceRules.ts';
import { Feeder } from './feeder.ts';
import { checkNetwork, collapsedNetwork, headroomKwOf, weightKwOf } from './networkRules.ts';

export interface Verification {
  periods: Period[];
  cost: number;
  objective: number;
  turnover: number;
  costTerms: CostTerms;
  /** Every broken network limit, in the order of the periods. */
  breaches: Breach[];
  /** Their sum, with 0.001 pu weighing as much as 10 kW. */
  violationKw: number;
  deviceFaults: DeviceFault[];
}

/** Works out a schedule from its set points alone: an AC power flow in each period, every rule, and every cost. */
export function verify(
  problem: Problem,
  setPoints: PeriodSetPoints[],
  envelope: Envelope = envelopeOf(problem),
): Verification {
  const { site, horizon } = problem;
  if (setPoints.length !== horizon.timesMs.length)
    throw new Error(`There are set points for ${setPoints.length} of ${horizon.timesMs.length} periods.`);
  const hours = horizon.stepMinutes / 60;
  const audit = new DeviceAudit(site, envelope, setPoints, hours);
  const feeder = new Feeder(problem);
  const breaches: Breach[] = [];
  let deviationCost = 0;

  const periods = periodTimesOf(problem).map((time, t): Period => {
    const headroomKw = headroomKwOf(feeder, envelope, t, setPoints[t]);
    const collapse = feeder.run(t, setPoints[t]) ? undefined : collapsedNetwork(feeder, headroomKw);
    const network = collapse ?? checkNetwork(feeder, headroomKw);
    const { gridKw } = collapse ?? feeder.flow;
    const price = horizon.pricePerKwh[t];
    if (gridKw > 0) audit.spend(t, 'purchase', price * gridKw * hours);
    else audit.spend(t, 'exportRevenue', Math.min(site.grid.exportPrice, price) * gridKw * hours);
    deviationCost += Math.abs(price) * site.voltageWeightKwPerPu * network.deviationPu * hours;
    for (const excess of network.excesses) breaches.push({ time, ...excess });
    const period: Period = {
      time,
      gridKw: roundTo(gridKw, 3),
      lossKw: collapse ? 0 : roundTo(feeder.flow.lossKw, 3),
      loadKw: roundTo(feeder.loadKw, 3),
      reserveKw: roundTo(network.reserveKw, 3),
      pricePerKwh: roundTo(price, 9),
      cost: roundTo(audit.periodCosts[t], 6),
      minVoltagePu: roundTo(network.minVoltagePu, 6),
      maxVoltagePu: roundTo(network.maxVoltagePu, 6),
      tap: setPoints[t].tap,
      devices: audit.devices[t],
    };
    if (collapse) period.isCollapsed = true;
    return period;
  });

  const { costTerms, turnover, faults } = audit;
  const cost = sum(audit.periodCosts);
  const violationKw = sum(breaches.map(weightKwOf));
  return {
    periods,
    cost,
    objective: cost + deviationCost,
    turnover,
    costTerms,
    breaches,
    violationKw,
    deviceFaults: faults,
  };
}
