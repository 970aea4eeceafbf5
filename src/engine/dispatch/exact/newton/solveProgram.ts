import type { Opf } from '../opf.ts';
import type { Program } from '../program/program.ts';
import type { SoftLimit } from '../program/softLimits.ts';
import { hasPenaltyPrices, type Solution } from '../solution.ts';
import { converge, type Settings } from './interiorPoint.ts';
import { Iterate } from './iterate.ts';
import { shiftFrom, startCold, startWarm } from './start.ts';
import type { WasteGuard } from './wasteGuard.ts';

export type IpmOptions = Pick<Settings, 'gap' | 'checkCancel' | 'onProgress'>;

/**
 * Runs the interior-point method until an attempt converges: warm start, cold start, cold start from multipliers as
 * large as the penalties, and that again with damped steps. The first two are skipped if `last` broke a limit. The
 * result of the last attempt is returned even if it did not converge.
 */
export function solveProgram(
  opf: Opf,
  program: Program,
  limits: SoftLimit[],
  taps: number[],
  ipm: IpmOptions,
  last?: Solution,
): Solution {
  let guard: WasteGuard | undefined;
  const attempt = (start: (iterate: Iterate) => void, settings: Omit<Settings, keyof IpmOptions>): Solution => {
    const iterate = new Iterate(opf, program, limits, taps);
    start(iterate);
    if (guard) iterate.waste.assume(guard);
    guard = iterate.waste;
    return converge(iterate, { ...ipm, ...settings });
  };
  if (!last || !hasPenaltyPrices(last)) {
    const shift = last && shiftFrom(last, opf, program);
    if (last && shift !== undefined) {
      const warm = attempt((iterate) => startWarm(iterate, last, shift), { maxIterations: 25, maxStalls: 2 });
      if (warm.isConverged) return warm;
    }
    const cold = attempt(startCold, { maxIterations: 50, maxStalls: 2 });
    if (cold.isConverged) return cold;
  }
  const fromPenalties = (iterate: Iterate): void => startCold(iterate, true);
  const penalised = attempt(fromPenalties, { maxIterations: 90, maxStalls: 6, acceptsInexact: true });
  if (penalised.isConverged) return penalised;
  return attempt(fromPenalties, { maxIterations: 250, maxStalls: 40, acceptsInexact: true, isDamped: true });
}
