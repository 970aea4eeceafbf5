import { CancelledError, type Solver } from '../solver.ts';
import { solveContinuous, type Effort } from './continuous.ts';
import { dayOf } from './day.ts';
import { boundOf } from './proof/bound.ts';
import { Certifier } from './proof/certificate.ts';
import { bindingLimitsOf, marginalPricesOf, setPointsOf } from './report.ts';
import { multipliersOf, type Solution } from './solution.ts';

export const solveExact: Solver = async (problem, options, control) => {
  const day = dayOf(problem);
  const effort: Effort = {
    gap: options.isQuick ? 1e-6 : 1e-7,
    checkCancel: () => {
      if (control.isCancelled?.()) throw new CancelledError();
    },
  };
  const switching = {
    on: day.envelope.generators.map(({ forcedOn }) => forcedOn.map((on) => on ?? true)),
    taps: day.envelope.tap.min.map(() => day.envelope.tap.start),
  };
  const { solution, relaxed } = solveContinuous(day, switching, effort, options.memory?.last as Solution | undefined);
  if (options.memory) options.memory.last = solution;
  const setPoints = setPointsOf(solution, switching);
  const periods = multipliersOf(relaxed);
  const lowerBound = boundOf(relaxed, periods, new Certifier(day));
  if (options.isQuick) return { setPoints, lowerBound };
  const prices = solution === relaxed ? periods : multipliersOf(solution);
  return {
    setPoints,
    lowerBound,
    marginalPrices: marginalPricesOf(solution, prices),
    bindingLimits: bindingLimitsOf(solution, prices),
  };
};
