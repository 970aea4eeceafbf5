import { text } from '../../common/text.ts';
import type { BankRules } from '../../dispatch/bankPath.ts';
import type { Problem } from '../../dispatch/problem.ts';
import { DevicePins } from '../pins.ts';
import { hasSwitchRules } from './model.ts';
import type { Compensator } from './schema.ts';

const SLACK_STEPS = 1e-9;

/** By period, with the pins applied. */
export interface CompensatorLimits {
  minKvar: number[];
  maxKvar: number[];
  bank?: BankRules;
}

export function compensatorLimits(compensator: Compensator, problem: Problem): CompensatorLimits {
  const step = compensator.stepKvar;
  const min = step ? step * Math.ceil(compensator.minKvar / step - SLACK_STEPS) + 0 : compensator.minKvar;
  const max = step ? step * Math.floor(compensator.maxKvar / step + SLACK_STEPS) : compensator.maxKvar;
  const onStep = (kvar: number | undefined): number | undefined =>
    kvar && step ? step * Math.round(kvar / step) + 0 : kvar;
  const pins = new DevicePins(problem, compensator.id);
  const isOut = problem.horizon.timesMs.map((_, t) => Boolean(pins.at(t).out) || pins.at(t).on === false);
  const pinnedKvar = problem.horizon.timesMs.map((_, t) => {
    if (isOut[t]) return 0;
    const { kw, kvar } = pins.at(t);
    pins.requireWithin(t, kw, 0, 0, 'kW');
    pins.requireWithin(t, kvar, min, max, 'kvar');
    if (step && kvar && Math.abs(kvar / step - Math.round(kvar / step)) > 1e-4) {
      const cause = text(`The bank moves in whole steps of ${step} kvar.`, `电容器组只能按 ${step} kvar 整级投切。`);
      throw pins.error('betweenSteps', t, cause);
    }
    return onStep(kvar);
  });
  const range = { minKvar: pinnedKvar.map((kvar) => kvar ?? min), maxKvar: pinnedKvar.map((kvar) => kvar ?? max) };
  if (!hasSwitchRules(compensator)) return range;

  const { id, maxSwitchesPerDay = Infinity, costPerSwitch = 0 } = compensator;
  const { today, carried } = problem.start?.tallies?.[id] ?? {};
  const lastKvar = onStep(problem.found?.devices[id]?.kvar ?? carried?.kvar);
  // After an outage, or a change of the site, it may stand where no plan can leave it.
  const wasKvar = lastKvar !== undefined && lastKvar >= min && lastKvar <= max ? lastKvar : undefined;
  const isFree = isOut.map((is, t) => is || (Boolean(isOut[t - 1]) && (min > 0 || max < 0)));
  const bank = {
    wasKvar,
    switchesLeft: Math.max(0, maxSwitchesPerDay - (today?.switches ?? 0)),
    costPerSwitch,
    isFree,
  };
  requireReachable(pins, pinnedKvar, bank);
  return { ...range, bank };
}

function requireReachable(pins: DevicePins, pinnedKvar: (number | undefined)[], bank: BankRules): void {
  let [setting, switches] = [bank.wasKvar, 0];
  pinnedKvar.forEach((kvar, t) => {
    const next = kvar ?? (bank.isFree[t] ? undefined : setting);
    if (!bank.isFree[t] && setting !== undefined && next !== setting && ++switches > bank.switchesLeft) {
      const cause = text(
        `The pins need ${switches} ${switches === 1 ? 'switch' : 'switches'} by then, and the bank has ${bank.switchesLeft} left for the day.`,
        `届时需要投切 ${switches} 次，但该电容器组当天只剩 ${bank.switchesLeft} 次。`,
      );
      throw pins.error('tooManySwitches', t, cause);
    }
    setting = next;
  });
}
