import { withRole } from '../devices/index.ts';
import { envelopeOf } from './envelope.ts';
import { exportEarningsOf } from './prices.ts';
import type { Problem } from './problem.ts';

/** In units of the dearest way to supply a kWh: more than that and the lines' losses, and less than a margin's price. */
const SHORTFALL_PRICE = 1.5;

/** Lets the stores end the day short, at a price above that of any purchase, sale, generation or shedding. */
export function withSoftEnd(problem: Problem): Problem {
  const { site, horizon } = problem;
  const stores = withRole(site, 'store');
  if (!stores.length) return problem;
  const dearestPerKwh = Math.max(
    ...horizon.pricePerKwh.map(Math.abs),
    ...exportEarningsOf(problem),
    ...envelopeOf({ site, horizon, start: {} }).devices.map(({ costPerKwh }) => costPerKwh),
  );
  const efficiency = Math.min(...stores.map(({ chargeEfficiency }) => chargeEfficiency));
  return { ...problem, shortfallPerKwh: (SHORTFALL_PRICE * (dearestPerKwh || 1)) / efficiency };
}
