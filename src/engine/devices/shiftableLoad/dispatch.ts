import { text } from '../../common/text.ts';
import { term } from '../../dispatch/exact/program/program.ts';
import type { Problem } from '../../dispatch/problem.ts';
import type { DeviceDispatch } from '../kind.ts';
import { DevicePins } from '../pins.ts';
import { isDeaf, mostKwOf, needsOf } from './needs.ts';
import { shiftingReason } from './reason.ts';
import { drawsOf, shiftableRounder, ShiftableTrajectory } from './repair.ts';
import type { ShiftableLoad } from './schema.ts';

const SLACK_KW = 1e-6;

function requireDraw({ maxKw }: ShiftableLoad, pins: DevicePins, t: number): void {
  const { kw = 0 } = pins.at(t);
  if (kw >= -maxKw - SLACK_KW && kw <= SLACK_KW) return;
  const cause = text(
    `It is pinned at ${kw} kW, but it only draws, and at most ${maxKw} kW. A draw is negative, so a pin lies between -${maxKw} and 0 kW.`,
    `锁定值为 ${kw} kW，但该负荷只能用电，且最多 ${maxKw} kW。用电为负值，锁定值应在 -${maxKw} 至 0 kW 之间。`,
  );
  throw pins.error('outOfRange', t, cause);
}

export function shiftableLoadDispatch(load: ShiftableLoad, problem: Problem): DeviceDispatch {
  const { timesMs, stepMinutes } = problem.horizon;
  const pins = new DevicePins(problem, load.id);
  if (!pins.isEmpty) timesMs.forEach((_, t) => requireDraw(load, pins, t));
  const needs = needsOf(load, problem);
  const draws = drawsOf(needs, timesMs.length, stepMinutes / 60);
  // Outside its windows, only a load that is deaf draws anything.
  const strayKw = timesMs.map((_, t) => {
    const { kw = 0, on, out } = pins.at(t);
    return isDeaf(load, problem) && !out && on !== false ? kw : 0;
  });
  const range = {
    minKw: draws.map((draw, t) => (draw ? 0 - draw.mostKw : strayKw[t])),
    maxKw: draws.map((draw, t) => (draw ? 0 - draw.leastKw : strayKw[t])),
  };
  const isFree = (t: number): boolean => range.minKw[t] < range.maxKw[t];
  const chains = needs.map(({ slots }) => slots.map(({ t }) => t));
  return {
    ...range,
    costPerKwh: 0,
    scale: { kva: load.maxKw, perKwh: 0 },

    /**
     * With P the draw, S its sum so far in the window and S′ that of the period before:
     *
     *   S = S′ + P,   and in the last period that is free,   P + S′ = the target less the pinned draws after it
     *
     * One row over the whole window would join all its periods to each other. S has bounds that never bind.
     */
    formulate(program, owner, t) {
      const draw = draws[t];
      const [min, max] = [0 - range.maxKw[t], 0 - range.minKw[t]];
      const power = program.add(t, owner, 'charge', { min, max, kw: -1, maxKind: 'maxOutput' });
      if (!draw) return;
      const chain = chains[draw.need];
      const last = chain.findLast(isFree) ?? -1;
      if (t > last) return;
      const before = chain.filter((earlier) => earlier < t).slice(-1);
      const sumBefore = before.map((earlier) => program.find(earlier, owner, 'up'));
      if (t === last) {
        const terms = [power, ...sumBefore].map((column) => term(1, column));
        program.rows.push({ terms, total: draw.totalKw - draw.leastAfterKw });
        return;
      }
      const total = program.add(t, owner, 'up', { min: -load.maxKw, max: draw.totalKw + load.maxKw });
      program.rows.push({
        terms: [term(1, total), ...[power, ...sumBefore].map((column) => term(-1, column))],
        total: 0,
      });
    },

    trajectory: () => new ShiftableTrajectory(range, draws, needs.length),
    rounder: () => shiftableRounder(strayKw, draws, needs.length),
    explain(facts, t) {
      const draw = draws[t];
      return shiftingReason(facts, { ...load, maxKw: mostKwOf(load, problem) }, draw && needs[draw.need], t);
    },
  };
}
