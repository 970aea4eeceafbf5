import { roomOnDisc } from '../../common/numbers.ts';
import { term } from '../../dispatch/exact/program/program.ts';
import { demandChargeOf } from '../../dispatch/prices.ts';
import type { Problem } from '../../dispatch/problem.ts';
import type { DeviceDispatch } from '../kind.ts';
import { canSkipCharge, holdBack } from './holdBack.ts';
import { batteryLimits } from './limits.ts';
import { keptShare } from './model.ts';
import { batteryReason } from './reason.ts';
import { batteryRounder, BatteryTrajectory } from './repair.ts';
import type { Battery } from './schema.ts';

/** Keeps an interior where the limits leave a battery a single way through the day. */
const SOC_ROOM = 2e-7;
/** How much a solution may waste by charging and discharging at once before a direction is imposed. */
const STRAY_KW = 0.001;
/** A kWh's way in and out weighs less than the renewable kWh that it would save. */
const TIE = 0.2;

export function batteryDispatch(battery: Battery, problem: Problem): DeviceDispatch {
  const hours = problem.horizon.stepMinutes / 60;
  const limits = batteryLimits(problem, battery);
  const { minKw, maxKw, pinnedKvar } = limits;
  const { energyKwh, ratedKva, costPerKwh, chargeEfficiency, dischargeEfficiency } = battery;
  const disc = { centreKvar: 0, radiusKva: ratedKva ?? 0, pinnedKvar };
  const kept = keptShare(battery, hours);
  const subject = { battery, limits, hours };
  const wasteKwAt = (kw: number): number => kw * (kw > 0 ? 1 / dischargeEfficiency - 1 : chargeEfficiency - 1);
  // It must charge while it is below its least level, and may have to before a pinned discharge.
  const mayWait = (t: number): boolean =>
    limits.softEnd !== undefined &&
    (limits.socMin[t - 1] ?? limits.socStart) >= battery.socMin - SOC_ROOM &&
    minKw.every((kw, later) => later < t || kw <= 0);
  return {
    ...limits,
    disc,
    costPerKwh,
    wasteKwAt,
    tieKwAt: (kw) => TIE * Math.abs(kw),
    scale: { kva: ratedKva ?? battery.powerKw, perKwh: costPerKwh / 100 },

    /**
     * With D the discharge, C the charge, E the stored energy, E′ that of the period before and h the period's hours:
     *
     *   E = (1 − selfDischarge · h) · E′ + h · (ηc · C − D / ηd),
     *   socMin ≤ E / energyKwh ≤ socMax,   (D + C)² + Q² ≤ ratedKva²
     *
     * D · C = 0 is not convex, and is left out until it is imposed.
     */
    formulate(program, owner, t, { imposed, heldKw = limits }) {
      const mostKw = ratedKva ? roomOnDisc(ratedKva, pinnedKvar[t] ?? 0) : Infinity;
      const isCharging = imposed.get(t);
      const discharge = program.add(t, owner, 'kw', {
        min: Math.max(0, minKw[t]),
        max: isCharging === true ? 0 : Math.min(heldKw.maxKw[t], mostKw),
        cost: costPerKwh * hours,
        kw: 1,
        wasteKw: wasteKwAt(1),
        tie: TIE,
        maxKind: 'dischargePower',
      });
      const charge = program.add(t, owner, 'charge', {
        min: Math.max(0, -maxKw[t]),
        max: isCharging === false ? 0 : Math.min(-heldKw.minKw[t], mostKw),
        kw: -1,
        wasteKw: wasteKwAt(-1),
        tie: TIE,
        maxKind: 'chargePower',
      });
      program.addKvar([discharge, charge], disc, pinnedKvar[t]);
      const isLast = t === minKw.length - 1;
      const softEnd = isLast ? limits.softEnd : undefined;
      const energy = program.add(t, owner, 'energy', {
        min: ((softEnd?.leastSoc ?? limits.socMin[t]) - SOC_ROOM) * energyKwh,
        max: (limits.socMax[t] + SOC_ROOM) * energyKwh,
        minKind: isLast && !softEnd ? 'socEnd' : 'socMin',
        maxKind: 'socMax',
      });
      const terms = [
        term(1, energy),
        term(hours / dischargeEfficiency, discharge),
        term(-hours * chargeEfficiency, charge),
      ];
      if (t) terms.push(term(-kept, program.find(t - 1, owner, 'energy')));
      program.rows.push({ terms, total: t ? 0 : kept * limits.socStart * energyKwh });
      if (!softEnd) return;
      // E + shortfall − spare = the final target
      const spare = program.add(t, owner, 'up', { min: 0, max: 2 * energyKwh, minKind: 'socEnd' });
      const short = program.add(t, owner, 'down', {
        min: 0,
        max: Infinity,
        cost: softEnd.perKwh,
        steering: softEnd.perKwh,
      });
      const endTerms = [term(1, spare), term(-1, short), term(-1, energy)];
      program.rows.push({ terms: endTerms, total: -limits.socMin[t] * energyKwh });
    },

    // Where energy is worth less than nothing, the relaxed battery wastes it by charging and discharging at once.
    impose(valueAt, choice, isOverloaded) {
      const { imposed } = choice;
      const wastedShare = 1 / dischargeEfficiency - chargeEfficiency;
      for (let t = 0; t < minKw.length; t++) {
        const [dischargeKw, chargeKw] = [valueAt(t, 'kw'), valueAt(t, 'charge')];
        if (imposed.has(t) || wastedShare * Math.min(dischargeKw, chargeKw) <= Math.min(STRAY_KW, 1e-6 * energyKwh))
          continue;
        imposed.set(t, chargeKw * chargeEfficiency > dischargeKw / dischargeEfficiency);
      }
      // The least violation in all may be had by overloading one hour for the sake of a worse one.
      for (let t = 0; t < minKw.length; t++)
        if (valueAt(t, 'charge') > STRAY_KW && mayWait(t) && isOverloaded(t) && canSkipCharge(subject, choice, t))
          imposed.set(t, false);
    },

    holdBack: (valueAt, choice, reliefKw) =>
      holdBack(subject, choice, (t) => valueAt(t, 'kw') - valueAt(t, 'charge'), reliefKw),
    trajectory: () => new BatteryTrajectory(battery, limits, hours, demandChargeOf(problem).pricePerKw > 0),
    rounder: () => batteryRounder(battery, limits, hours),
    explain: (facts, t) => batteryReason({ facts, battery, limits }, t),
  };
}
