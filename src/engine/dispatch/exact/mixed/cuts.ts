import { deviationCost, SCALE_PU } from '../opf.ts';
import { isRating } from '../program/softLimits.ts';
import { Multipliers } from '../multipliers.ts';
import type { Certificate, Certifier } from '../proof/certificate.ts';
import type { Solution } from '../solution.ts';

/** One period's certificate, as a constraint for the master problem. */
export interface BendersCut extends Certificate {
  period: number;
  multipliers: Multipliers;
  /** True if the period's voltage costs take part. Otherwise it says only how much the grid must supply. */
  isCosted: boolean;
  /** Where the cut was taken. */
  at: Pick<Solution, 'program' | 'value' | 'rowOrDiscDual' | 'wedgeDual'>;
}

/** A limit with a multiplier below this share of the day's scale of cost adds nothing to the cut on losses. */
const LEAST_PULL = 1e-4;

export function cutsOf(solution: Solution, periods: Multipliers[], certifier: Certifier): BendersCut[] {
  const { point, limits, limitDual, charges, program, value, rowOrDiscDual, wedgeDual } = solution;
  const { opf } = point;
  const pull = opf.prices.map(() => 0);
  limits.forEach((limit, k) => {
    pull[Math.floor(limit.spot / opf.tree.size)] += Math.abs(limitDual[k]) * (isRating(limit) ? opf.scaleKw : SCALE_PU);
  });
  const cut = (period: number, multipliers: Multipliers, isCosted: boolean): BendersCut => ({
    ...certifier.certify(point, period, multipliers, isCosted ? deviationCost(opf, period) : 0),
    period,
    multipliers,
    isCosted,
    at: { program, value, rowOrDiscDual, wedgeDual },
  });
  return periods.flatMap((multipliers, t) => {
    const losses = cut(t, new Multipliers(opf.tree.size).sweepLossFactors(point, t, 4), false);
    const hasMore =
      charges.isWasteful[t] || deviationCost(opf, t) > 0 || pull[t] > LEAST_PULL * opf.scalePrice * opf.scaleKw;
    return hasMore ? [losses, cut(t, multipliers, true)] : [losses];
  });
}
