import { clamp, sum } from '../../common/numbers.ts';
import { term } from '../../dispatch/exact/program/program.ts';
import type { Problem } from '../../dispatch/problem.ts';
import type { DeviceDispatch } from '../kind.ts';
import { addCommitment } from './commitment.ts';
import { generatorLimits } from './limits.ts';
import { capabilityOf, netCostOf } from './model.ts';
import { generatorReason } from './reason.ts';
import { generatorRounder, UnitTrajectory } from './repair.ts';
import type { Generator } from './schema.ts';

/** How far a solution may break a ramp before the ramp is imposed. */
const STRAY_KW = 0.01;

export function generatorDispatch(generator: Generator, problem: Problem): DeviceDispatch {
  const hours = problem.horizon.stepMinutes / 60;
  const limits = generatorLimits(problem, generator);
  const { start, ramp, minKw, maxKw, availableKw, forcedOn, pinnedKvar } = limits;
  const capability = capabilityOf(generator);
  const { commitment } = generator;
  const costPerKwh = netCostOf(generator);
  const tie = generator.kind === 'dispatchable' ? 0 : -1;
  const switches = (on: boolean[], t: number): boolean => on[t] !== (t ? on[t - 1] : start.on);
  return {
    minKw,
    maxKw,
    forcedOn,
    availableKw,
    disc: { ...capability, pinnedKvar },
    costPerKwh,
    tieKwAt: (kw) => tie * kw,
    scale: { kva: capability.radiusKva, perKwh: Math.abs(costPerKwh) },

    /**
     * With P′ the output of the period before and A the available power:
     *
     *   minKw ≤ P ≤ maxKw,   P² + (Q − centre)² ≤ radius²,   |Q| ≤ P · tan(acos(minPowerFactor)),
     *   P − P′ ≤ up,   P ≥ min(A, P′ − down)
     *
     * The last rule is not convex. Until it is imposed, its convex hull P ≥ share · (P′ − down) stands in for it.
     */
    formulate(program, owner, t, { on, isProbe, imposed }) {
      const hasRamps = !(isProbe && commitment);
      const up = switches(on, t) ? ramp.startKw : ramp.upKw;
      const down = switches(on, t) ? ramp.stopKw : ramp.downKw;
      const floorKw = on[t] ? minKw[t] : 0;
      const ceilingKw = on[t] ? maxKw[t] : 0;
      const lastKw = t === 0 && hasRamps ? start.kw : undefined;
      const min = lastKw === undefined ? floorKw : clamp(lastKw - down, floorKw, ceilingKw);
      const max = lastKw === undefined ? ceilingKw : clamp(lastKw + up, min, ceilingKw);
      const kw = program.add(t, owner, 'kw', {
        min,
        max,
        cost: costPerKwh * hours,
        kw: 1,
        tie,
        minKind: min > floorKw ? 'rampDown' : min > 0 ? 'minOutput' : undefined,
        maxKind: max < ceilingKw ? 'rampUp' : 'maxOutput',
      });
      program.addKvar([kw], capability, on[t] ? pinnedKvar[t] : 0);
      if (t === 0 || !hasRamps) return;

      const last = program.find(t - 1, owner, 'kw');
      if (up < Infinity) program.addAtMost(t, owner, 'up', [term(1, kw), term(-1, last)], up, 'rampUp');
      const fallKw = program.columns[last].max - down;
      if (!(fallKw > 0)) return;
      const share = imposed.has(t) ? 1 : Math.min(1, availableKw[t] / fallKw);
      if (share > 0) program.addAtMost(t, owner, 'down', [term(share, last), term(-1, kw)], share * down, 'rampDown');
    },

    impose(valueAt, { on, imposed }) {
      for (let t = 1; t < on.length; t++) {
        const leastKw = Math.min(availableKw[t], valueAt(t - 1, 'kw') - (switches(on, t) ? ramp.stopKw : ramp.downKw));
        if (valueAt(t, 'kw') < leastKw - STRAY_KW) imposed.set(t, true);
      }
    },

    wasOn: start.on,
    commit: (milp, kwColumns) => addCommitment(milp, generator, limits, kwColumns, hours),
    switchingCost: (on) =>
      sum(on.map((isOn, t) => (commitment && switches(on, t) ? commitment[isOn ? 'startupCost' : 'shutdownCost'] : 0))),
    trajectory: () => new UnitTrajectory(generator, limits, hours),
    rounder: () => generatorRounder(generator, limits, hours),
    explain: (facts, t) => generatorReason({ facts, generator, limits }, t),
  };
}
