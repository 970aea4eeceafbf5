import { sum } from '../../common/numbers.ts';
import { withRole } from '../../devices/index.ts';
import type { Problem } from '../../dispatch/problem.ts';
import type { CostTerms } from '../../dispatch/schedule.ts';
import type { Verification } from '../../dispatch/verify/verify.ts';

/** A period's costs and what its stores gained. The demand charge is the month's, so it is left out. */
export interface Booking {
  terms: Partial<CostTerms>;
  storedKwh: number;
}

export function bookingsOf({ site, start }: Problem, { periods, periodTerms }: Verification): Booking[] {
  const stores = withRole(site, 'store');
  const heldKwh = (t: number): number =>
    sum(
      stores.map(
        ({ id, energyKwh, socStart }) => energyKwh * (periods[t]?.devices[id].soc ?? start?.soc?.[id] ?? socStart),
      ),
    );
  return periodTerms.map((terms, t) => ({
    terms: { ...terms, demandCharge: 0 },
    storedKwh: heldKwh(t) - heldKwh(t - 1),
  }));
}

export const shareOfBooking = ({ terms, storedKwh }: Booking, share: number): Booking => ({
  terms: Object.fromEntries(Object.entries(terms).map(([term, amount]) => [term, share * amount])),
  storedKwh: share * storedKwh,
});
