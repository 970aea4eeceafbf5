import { clamp } from '../common/numbers.ts';
import { QUARTER_HOUR_MS, type Span } from '../common/time.ts';
import { devicesOf, dispatchedIn } from '../devices/index.ts';
import { switchesOf } from '../dispatch/bankPath.ts';
import type { Dispatched } from '../dispatch/envelope.ts';
import type { Pin, Problem } from '../dispatch/problem.ts';
import type { PeriodSetPoints } from '../dispatch/schedule.ts';
import type { Site } from '../site/schema.ts';

export const hasSwitching = (site: Site): boolean =>
  site.grid.tapChanger !== undefined || devicesOf(site).some(({ isSwitched, stepKvar }) => isSwitched || stepKvar);

/** The same problem with its unit states and taps, and perhaps its capacitor banks, as they are in these set points. */
export function withSwitchingHeld(problem: Problem, setPoints: PeriodSetPoints[], banks: 'held' | 'free'): Problem {
  const { site, horizon } = problem;
  if (!hasSwitching(site)) return problem;

  function runsOf<Value>(valueIn: (period: PeriodSetPoints) => Value): [Span, Value][] {
    const runs: ReturnType<typeof runsOf<Value>> = [];
    horizon.timesMs.forEach((fromMs, t) => {
      const value = valueIn(setPoints[t]);
      const last = runs.at(-1);
      if (last && last[1] === value) last[0].toMs += QUARTER_HOUR_MS;
      else runs.push([{ fromMs, toMs: fromMs + QUARTER_HOUR_MS }, value]);
    });
    return runs;
  }

  const pinsOn = (device: string, field: 'on' | 'kvar'): Pin[] =>
    runsOf(({ devices }) => devices[device][field]).map(([span, value]) => ({ device, ...span, [field]: value }));
  function bankPins({ id, bank, range }: Dispatched): Pin[] {
    if (!bank || !range) return banks === 'held' ? pinsOn(id, 'kvar') : [];
    // Its switches were shared out over the day, so it is held wherever those that are left still allow that.
    const kvars = range.minKvar.map((min, t) => clamp(setPoints[t].devices[id].kvar, min, range.maxKvar[t]));
    return switchesOf(kvars, bank) <= bank.switchesLeft ? pinsOn(id, 'kvar') : [];
  }
  const pins = [
    ...devicesOf(site).flatMap(({ id, isSwitched }) => (isSwitched ? pinsOn(id, 'on') : [])),
    ...dispatchedIn(problem, 'compensators').flatMap((device) => (device.stepKvar ? bankPins(device) : [])),
  ];
  const tapPins = site.grid.tapChanger ? runsOf(({ tap }) => tap).map(([span, tap]) => ({ ...span, tap })) : [];
  const { held } = problem;
  const free = pins.filter(({ device }) => !problem.found?.devices[device]);
  return {
    ...problem,
    held: { pins: [...free, ...(held?.pins ?? [])], tapPins: held?.tapPins.length ? held.tapPins : tapPins },
  };
}
