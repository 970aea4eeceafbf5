import { setPointOf, TOLERANCE_KW } from '../../dispatch/schedule.ts';
import { isOut, type Audit, type Ledger } from '../ledger.ts';
import type { Compensator } from './schema.ts';

export const compensatorAudit: Audit<Compensator> = {
  check(compensators, ledger) {
    for (const compensator of compensators) {
      const { id, minKvar, maxKvar, stepKvar } = compensator;
      ledger.pinsOf(id).forEach((pin, t) => {
        const { kvar } = setPointOf(ledger.setPoints[t], id);
        if (isOut(pin)) ledger.within(t, id, 'kvar', kvar, 0);
        else
          ledger.within(
            t,
            id,
            'kvar',
            kvar,
            Math.max(minKvar, pin.kvar ?? minKvar),
            Math.min(maxKvar, pin.kvar ?? maxKvar),
          );
        if (stepKvar) ledger.within(t, id, 'whole steps', kvar, Math.round(kvar / stepKvar) * stepKvar);
        ledger.devices[t][id] = { kw: 0, kvar };
      });
      if (compensator.costPerSwitch || compensator.maxSwitchesPerDay !== undefined) auditSwitches(compensator, ledger);
    }
  },
  injection: ({ kind }, { kvar }) => (kind === 'capacitor' ? { kw: 0, kvar: 0, shuntKvar: kvar } : { kw: 0, kvar }),
};

/** Going out of service is no switch, and nor is leaving a setting that is unknown or outside the bank's range. */
function auditSwitches(bank: Compensator, ledger: Ledger): void {
  const { id, minKvar, maxKvar, stepKvar = 1, maxSwitchesPerDay = Infinity, costPerSwitch } = bank;
  const { start, found } = ledger.problem;
  const tally = start?.tallies?.[id];
  const left = Math.max(0, maxSwitchesPerDay - (tally?.today?.switches ?? 0));
  let before = stepKvar * Math.round((found?.devices[id]?.kvar ?? tally?.carried?.kvar ?? NaN) / stepKvar);
  let switches = 0;
  ledger.pinsOf(id).forEach((pin, t) => {
    const { kvar } = setPointOf(ledger.setPoints[t], id);
    const wasInRange = before >= minKvar - TOLERANCE_KW && before <= maxKvar + TOLERANCE_KW;
    const isSwitch = wasInRange && !isOut(pin) && Math.abs(kvar - before) > TOLERANCE_KW;
    if (isSwitch) ledger.within(t, id, 'switches', ++switches, 0, left);
    if (costPerSwitch) ledger.spend(t, 'bankSwitches', isSwitch ? costPerSwitch : 0);
    before = kvar;
  });
}
