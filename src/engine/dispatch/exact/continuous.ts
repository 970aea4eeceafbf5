import { sum } from '../../common/numbers.ts';
import type { Day } from './day.ts';
import { solveProgram, type Effort } from './newton/attempts.ts';
import { ownersOf, programOf, suppliersOf } from './program/build.ts';
import { ruleKey, type Choices } from './program/choices.ts';
import { reachKw } from './program/generator.ts';
import { supplyLimitKw, supplyTerms } from './program/grid.ts';
import { softLimitsOf } from './program/softLimits.ts';
import { Watch } from './program/watch.ts';
import type { Solution } from './solution.ts';

/** How far a solution may stray from a rule that is not convex before the rule is imposed. */
const STRAY_KW = 0.01;

export interface Outcome {
  /** Keeps every rule. */
  solution: Solution;
  /** Before any rule that is not convex was imposed. Its multipliers give the bound. */
  relaxed: Solution;
}

/** The best set points for given integer choices. `last` only speeds it up. */
export function solveContinuous(day: Day, given: Choices, effort: Effort, last?: Solution): Outcome {
  const choices = { ...given, isCharging: new Map<string, boolean>(), strictRamps: new Set<string>() };
  const watch = new Watch(day, choices);
  let relaxed: Solution | undefined;
  for (;;) {
    const program = programOf(day, choices, watch.reserve);
    const solution = solveProgram(day, program, softLimitsOf(day, watch.spots), choices.taps, effort, last);
    if (!solution.isConverged) return { solution, relaxed: relaxed ?? solution };
    last = solution;
    if (!given.isProbe && watch.widen(solution.point, spareReserveKw(solution, choices))) continue;
    relaxed ??= solution;
    const imposed = given.isProbe ? 0 : imposeDirections(solution, choices.isCharging) + imposeRamps(solution, choices);
    if (!imposed) return { solution, relaxed };
  }
}

function spareReserveKw({ program, point, value }: Solution, choices: Choices): number[] {
  const suppliers = suppliersOf(ownersOf(point.day));
  return choices.taps.map(
    (_, t) =>
      supplyLimitKw(point.day, choices, t) -
      sum(supplyTerms(program, suppliers, t).map(([j, sign]) => sign * value[j])),
  );
}

/** Where energy is worth less than nothing, the relaxed battery burns it by charging and discharging at once. */
function imposeDirections({ program, point: { day }, value }: Solution, isCharging: Map<string, boolean>): number {
  const before = isCharging.size;
  ownersOf(day).storage.forEach((owner, index) => {
    const { chargeEfficiency, dischargeEfficiency, energyKwh } = day.problem.site.storage[index];
    const burnt = 1 / dischargeEfficiency - chargeEfficiency;
    for (let t = 0; t < day.periods; t++) {
      const dischargeKw = value[program.find(t, owner, 'kw')];
      const chargeKw = value[program.find(t, owner, 'charge')];
      if (burnt * Math.min(dischargeKw, chargeKw) <= Math.min(STRAY_KW / 10, 1e-6 * energyKwh)) continue;
      isCharging.set(ruleKey(t, owner.id), chargeKw * chargeEfficiency > dischargeKw / dischargeEfficiency);
    }
  });
  return isCharging.size - before;
}

function imposeRamps(
  { program, point: { day }, value }: Solution,
  choices: Choices & { strictRamps: Set<string> },
): number {
  const before = choices.strictRamps.size;
  ownersOf(day).generators.forEach((owner, index) => {
    const limits = day.envelope.generators[index];
    const kwAt = (t: number): number => value[program.find(t, owner, 'kw')];
    for (let t = 1; t < day.periods; t++) {
      const leastKw = Math.min(limits.availableKw[t], kwAt(t - 1) - reachKw(limits, choices.on[index], t).down);
      if (kwAt(t) < leastKw - STRAY_KW) choices.strictRamps.add(ruleKey(t, owner.id));
    }
  });
  return choices.strictRamps.size - before;
}
