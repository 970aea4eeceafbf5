import { sum } from '../common/numbers.ts';
import { withRole } from '../devices/index.ts';
import { TOLERANCE_KW, type Period } from '../dispatch/schedule.ts';
import type { Site } from '../site/schema.ts';
import { earnedPerKwh } from '../site/tariff.ts';
import { STEP_HOURS } from './scheme.ts';

/** What `next` earns over `standing` only by losing more in the lines while energy is worth less than nothing. */
export function wasteGainOf(site: Site, standing: Period[], next: Period[]): number {
  const renewables = withRole(site, 'renewable');
  const worthsIn = ({ gridKw, devices, ...prices }: Period): number[] => [
    gridKw < -TOLERANCE_KW ? earnedPerKwh(site.grid, prices) : prices.pricePerKwh,
    ...renewables
      .filter(({ id }) => devices[id].on !== false && devices[id].kw < (devices[id].availableKw ?? 0) - TOLERANCE_KW)
      .map(({ costPerKwh }) => costPerKwh),
  ];
  const gainsPerHour = next.map(
    (period, t) => Math.min(0, ...worthsIn(period), ...worthsIn(standing[t])) * (standing[t].lossKw - period.lossKw),
  );
  return sum(gainsPerHour) * STEP_HOURS;
}
