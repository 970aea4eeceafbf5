import { clamp, roundTo } from '../../common/numbers.ts';
import { setPointOf, TOLERANCE_PU } from '../../dispatch/schedule.ts';
import { isOut, UNDECLARED_SHORTFALL, type Audit, type Ledger } from '../ledger.ts';
import type { Battery } from './schema.ts';

export const batteryAudit: Audit<Battery> = {
  check: (batteries, ledger) => batteries.forEach((battery) => check(battery, ledger)),
};

/**
 * The first charge may lie outside the limits, self-discharge may take it there while the battery cannot charge, and a
 * measured charge may be too far from the final target or a pin. A rule then gives way only as far as it must, so the
 * audit follows the emptiest and the fullest that the battery could be by each period.
 */
function check(battery: Battery, ledger: Ledger): void {
  const { id, powerKw, ratedKva, energyKwh, socMin, socMax, chargeEfficiency, dischargeEfficiency } = battery;
  const { maxChargeKw = powerKw, maxDischargeKw = powerKw, selfDischargePerHour = 0 } = battery;
  const { problem, setPoints, hours } = ledger;
  const socFall = (kw: number): number =>
    ((kw > 0 ? kw / dischargeEfficiency : kw * chargeEfficiency) * hours) / energyKwh;
  const kwOver = (soc: number): number => (Math.max(0, soc) * energyKwh) / hours;
  const measuredSoc = problem.start?.soc?.[id];
  const rejoinSoc = problem.end?.soc?.[id];
  const socEnd = battery.socEnd ?? clamp(battery.socStart, socMin, socMax);
  const isEndSoft = problem.shortfallPerKwh !== undefined && rejoinSoc === undefined;
  let soc = measuredSoc ?? battery.socStart;
  let [emptiest, fullest] = [soc, soc];
  const pins = ledger.pinsOf(id);
  const ownPins = [...(problem.held?.pins ?? []), ...(problem.pins ?? [])].filter(({ device }) => device === id);
  const isMeasured = measuredSoc !== undefined;
  // A start in mid-day or a pin may leave too little time to reach the target, and the site may not have set one. A
  // pinned discharge is no excuse.
  const hasExcuse = battery.socEnd === undefined || problem.start || ownPins.length > 0;
  const mayEndShort = isMeasured || (hasExcuse && !pins.some((pin) => !isOut(pin) && (pin.kw ?? 0) > 0));

  pins.forEach((pin, t) => {
    const { kw, kvar, shortfallKwh: declaredKwh = 0 } = setPointOf(setPoints[t], id);
    [soc, emptiest, fullest] = [soc, emptiest, fullest].map((level) => level * (1 - selfDischargePerHour * hours));
    const pinnedKvar = isOut(pin) || !ratedKva ? 0 : pin.kvar;
    let pinnedKw = isOut(pin) ? 0 : pin.kw;
    if (pinnedKw && isMeasured)
      pinnedKw = clamp(
        pinnedKw,
        -kwOver(socMax - emptiest) / chargeEfficiency,
        kwOver(fullest - socMin) * dischargeEfficiency,
      );
    const inverterKw = ratedKva ? Math.sqrt(Math.max(0, ratedKva ** 2 - (pinnedKvar ?? 0) ** 2)) : Infinity;
    const rated = [-Math.min(maxChargeKw, inverterKw), Math.min(maxDischargeKw, inverterKw)] as const;
    const [minKw, maxKw] = rated.map((endKw) => clamp(pinnedKw ?? endKw, ...rated));

    [emptiest, fullest] = [emptiest - socFall(maxKw), fullest - socFall(minKw)];
    // A pin that drives it past a limit does not move that limit.
    let leastSoc = isMeasured || minKw <= 0 ? Math.min(socMin, fullest) : socMin;
    let mostSoc = isMeasured || maxKw >= 0 ? Math.max(socMax, emptiest) : socMax;
    [emptiest, fullest] = [Math.max(emptiest, leastSoc), Math.min(fullest, mostSoc)];
    const isLast = t === setPoints.length - 1;
    if (isLast) {
      if (rejoinSoc !== undefined) leastSoc = mostSoc = clamp(rejoinSoc, emptiest, fullest);
      else if (!isEndSoft) leastSoc = Math.max(leastSoc, Math.min(socEnd, mayEndShort ? fullest : 1));
    }

    soc -= socFall(kw);
    ledger.within(t, id, 'kW', kw, minKw, maxKw);
    if (ratedKva) ledger.within(t, id, 'kVA', Math.hypot(kw, kvar), 0, ratedKva);
    if (pinnedKvar !== undefined) ledger.within(t, id, 'kvar', kvar, pinnedKvar);
    ledger.within(t, id, 'state of charge', soc, leastSoc, mostSoc, TOLERANCE_PU);
    ledger.spend(t, 'batteryWear', battery.costPerKwh * Math.max(kw, 0) * hours);
    ledger.devices[t][id] = { kw, kvar, soc: roundTo(soc, 8) };
    if (!isLast || !isEndSoft) return;
    const shortfallKwh = Math.max(0, socEnd - soc) * energyKwh;
    ledger.within(t, id, UNDECLARED_SHORTFALL, declaredKwh, shortfallKwh, shortfallKwh, TOLERANCE_PU * energyKwh);
    if (declaredKwh) ledger.devices[t][id].shortfallKwh = declaredKwh;
  });
}
