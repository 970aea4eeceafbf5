import { roundTo } from '../common/numbers.ts';
import { demandChargeOf } from '../dispatch/prices.ts';
import type { Problem } from '../dispatch/problem.ts';
import type { Breach, Period } from '../dispatch/schedule.ts';
import { verify } from '../dispatch/verify/verify.ts';
import { ordersOf } from '../realtime/orders.ts';
import { Plant } from '../realtime/plant.ts';
import { earnedPerKwh } from '../site/tariff.ts';
import type { EstimatedQuarter } from '../watch/quarter.ts';
import { rebooked } from './peakBookings.ts';

/** An estimate, or the import alone. */
type Known = Partial<EstimatedQuarter> & Pick<Period, 'gridKw'>;

/**
 * What the feeder does when it follows `orders`, one for each period, under conditions that were not planned for. In a
 * period that has `estimates`, they replace what the orders and the power flow would give, in all but `breaches`.
 */
export function realise(
  problem: Problem,
  orders: Period[],
  estimates: (Known | undefined)[] = [],
): { periods: Period[]; breaches: Breach[] } {
  const { site, horizon } = problem;
  const hours = horizon.stepMinutes / 60;
  const followed = new Plant(problem, hours).follow(orders.map((period) => ordersOf(site, period, 'rolling')));
  const { periods, breaches, periodTerms } = verify(
    problem,
    followed.map(({ tap, devices }, t) => ({
      tap: estimates[t]?.tap ?? tap,
      devices: { ...devices, ...estimates[t]?.devices },
    })),
  );
  const asEstimated = (period: Period, estimate: Known): Period => {
    const { gridKw, lossKw, loadKw, reserveKw, minVoltagePu, maxVoltagePu } = { ...period, ...estimate };
    const billOf = (kw: number): number => kw * hours * (kw > 0 ? period.pricePerKwh : earnedPerKwh(site.grid, period));
    const cost = roundTo(period.cost + billOf(gridKw) - billOf(period.gridKw), 6);
    const isCollapsed = estimate.lossKw === undefined ? period.isCollapsed : undefined;
    return { ...period, gridKw, lossKw, loadKw, reserveKw, minVoltagePu, maxVoltagePu, cost, isCollapsed };
  };
  const realised = periods.map((period, t) => (estimates[t] ? asEstimated(period, estimates[t]) : period));
  const { pricePerKw, peakKw } = demandChargeOf(problem);
  if (!pricePerKw) return { periods: realised, breaches };
  const booked = realised.map((period, t) => ({ ...period, demandCharge: periodTerms[t].demandCharge }));
  return { periods: rebooked(booked, pricePerKw, peakKw), breaches };
}
