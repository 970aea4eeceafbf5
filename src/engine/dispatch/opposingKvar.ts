import { clamp, sum } from '../common/numbers.ts';
import { kvarWithin } from '../devices/capability.ts';
import type { Dispatched, Envelope } from './envelope.ts';
import type { PeriodSetPoints, SetPoint } from './schedule.ts';

/**
 * The network sees only the sum of a bus's reactive powers, so a solver may leave one device there supplying what
 * another absorbs. This takes that part from both, in place, and changes no flow.
 */
export function cancelOpposingKvar({ devices }: Envelope, periods: PeriodSetPoints[]): void {
  const continuous = devices.filter(({ hasKvar, stepKvar, type }) => hasKvar && !stepKvar && type !== 'capacitor');
  for (const together of Map.groupBy(continuous, ({ bus }) => bus).values()) {
    if (together.length < 2) continue;
    periods.forEach((period, t) => {
      const points = together.map(({ id }) => period.devices[id]);
      const spareKvar = together.map((device, i) => points[i].kvar - leastKvarOf(device, points[i], t));
      const suppliedKvar = sum(spareKvar.filter((kvar) => kvar > 0));
      const absorbedKvar = -sum(spareKvar.filter((kvar) => kvar < 0));
      const opposedKvar = Math.min(suppliedKvar, absorbedKvar);
      if (!opposedKvar) return;
      spareKvar.forEach(
        (kvar, i) => (points[i].kvar -= (kvar * opposedKvar) / (kvar > 0 ? suppliedKvar : absorbedKvar)),
      );
    });
  }
}

/** The Q nearest to zero that a device may have at this set point's output. */
function leastKvarOf({ disc, range }: Dispatched, { kw, kvar, on }: SetPoint, t: number): number {
  if (range) return clamp(0, range.minKvar[t], range.maxKvar[t]);
  if (!disc || on === false || disc.pinnedKvar[t] !== undefined) return kvar;
  return kvarWithin(disc, kw, 0);
}
