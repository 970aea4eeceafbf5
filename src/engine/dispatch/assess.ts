import { sum } from '../common/numbers.ts';
import type { Span } from '../common/time.ts';
import { devicesOf, withRole } from '../devices/index.ts';
import { isOut, type DeviceFault } from '../devices/ledger.ts';
import { violationsOf } from './explain/violations.ts';
import type { Problem } from './problem.ts';
import type { DeviceNote, Period, PeriodSetPoints, Schedule } from './schedule.ts';
import { unmetPinsOf } from './unmetPins.ts';
import { declareUnserved } from './unserved.ts';
import { verify } from './verify/verify.ts';

interface Assessment {
  /** `feasible` or `violated`, by the network's limits alone. */
  schedule: Omit<Schedule, 'solver' | 'solveMs'>;
  deviceFaults: DeviceFault[];
}

/** What given set points come to, with nothing solved. `isQuick` keeps the remedies to widened limits. */
export function assess(problem: Problem, setPoints: PeriodSetPoints[], { isQuick = false } = {}): Assessment {
  const verification = verify(problem, setPoints);
  const { cost, objective, turnover, costTerms, periods, breaches, deviceFaults } = verification;
  if (problem.found) markTrials(problem, periods);
  const { stepMinutes } = problem.horizon;
  const shortfallKwh = sum(Object.values(periods[periods.length - 1].devices).map((point) => point.shortfallKwh ?? 0));
  const unmetPins = unmetPinsOf(problem, periods);
  const deviceNotes = [...deviceNotesOf(problem, periods), ...declareUnserved(problem, periods)];
  const lacks = {
    ...(shortfallKwh && { shortfallKwh }),
    ...(unmetPins.length && { unmetPins }),
    ...(deviceNotes.length && { deviceNotes }),
  };
  const totals = { stepMinutes, cost, objective, turnover, costTerms, ...lacks, periods };
  if (!breaches.length) return { schedule: { status: 'feasible', ...totals }, deviceFaults };
  const violations = violationsOf(problem, verification, isQuick);
  return { schedule: { status: 'violated', ...totals, violations }, deviceFaults };
}

const deviceNotesOf = (problem: Problem, periods: Period[]): DeviceNote[] =>
  devicesOf(problem.site).flatMap(({ id, notes }) =>
    (notes?.(problem, periods) ?? []).map((noteText) => ({ device: id, note: noteText.en, noteText })),
  );

/** A device that the operator has taken out gets no trial, nor does a pinned tap. */
function markTrials(problem: Problem, periods: Period[]): void {
  const { site, found, horizon, pins = [], tapPins = [] } = problem;
  const consumers = new Map(withRole(site, 'consumer').map(({ id, trialsKw }) => [id, trialsKw(problem, periods)]));
  periods.forEach((period, t) => {
    const isNow = ({ fromMs, toMs }: Span): boolean => fromMs <= horizon.timesMs[t] && horizon.timesMs[t] < toMs;
    for (const [id, unavailable] of Object.entries(found?.devices ?? {})) {
      const kw = consumers.get(id)?.[t];
      const trial = consumers.has(id) ? kw !== undefined && { kw } : unavailable.trial;
      if (trial && !pins.some((pin) => pin.device === id && isNow(pin) && isOut(pin))) period.devices[id].trial = trial;
    }
    if (found?.stuckTap && !tapPins.some(isNow)) period.trialTap = found.stuckTap.trial;
  });
}
