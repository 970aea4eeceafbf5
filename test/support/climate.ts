import { clamp } from '../../src/engine/common/numbers.ts';
import { normal, seededRandom } from '../../src/engine/common/random.ts';
import { addDays, DAY_MS, daySpan, HOUR_MS, MINUTE_MS } from '../../src/engine/common/time.ts';
import type { Profiles } from '../../src/engine/series/profiles.ts';
import { offsetsOf } from '../../src/engine/series/zone.ts';
import type { Calendar } from '../../src/engine/site/schema.ts';

export const SYDNEY = 'Australia/Sydney';

/** The load with no weather or noise: an evening peak by the local clock, and offices on working days. */
export const plainLoad = (hour: number, isOff: boolean) =>
  0.4 + 0.2 * Math.exp(-((hour - 18.5) ** 2) / 2) + (isOff ? 0 : 0.2 * Math.exp(-(((hour - 12) / 4) ** 4)));

/** A feeder in Sydney whose load cools, with its true weather. The turbine's hub sees 1.4 times the speed given. */
export function sydney(
  fromDay: string,
  days: number,
  { stepMinutes = 30, calendar = {} as Calendar, cooling = 0 } = {},
) {
  const random = seededRandom(7);
  const offsetAt = offsetsOf(SYDNEY);
  const startMs = daySpan(fromDay, SYDNEY).fromMs;
  const stepMs = stepMinutes * MINUTE_MS;
  const length = (daySpan(addDays(fromDay, days), SYDNEY).fromMs - startMs) / stepMs;
  const drifting = (hours: number) => {
    const keep = Math.exp(-stepMinutes / 60 / hours);
    let value = 0;
    return () => (value = keep * value + Math.sqrt(1 - keep ** 2) * normal(random));
  };
  const [warmth, cloud, breeze] = [drifting(36), drifting(8), drifting(10)];
  const samples = Array.from({ length }, (_, i) => {
    const timeMs = startMs + (i + 0.5) * stepMs;
    const clock = new Date(timeMs + offsetAt(timeMs) * MINUTE_MS);
    const day = clock.toISOString().slice(0, 10);
    const isOff =
      calendar.holidays?.includes(day) || (clock.getUTCDay() % 6 === 0 && !calendar.workingDays?.includes(day));
    const sun = Math.cos((2 * Math.PI * (timeMs - 2 * HOUR_MS)) / DAY_MS);
    const temperature = 23 + 4 * sun + 4 * warmth();
    const irradiance = 1000 * Math.max(0, sun) * clamp(0.7 + 0.3 * cloud(), 0.1, 1);
    const windSpeed = Math.abs(5 + 2.5 * breeze());
    const load =
      plainLoad((+clock % DAY_MS) / HOUR_MS, isOff) + cooling * Math.max(0, temperature - 22) + 0.004 * normal(random);
    const wind = clamp(((1.4 * windSpeed) ** 3 - 27) / (12 ** 3 - 27), 0, 1);
    return { load, pv: Math.min(0.8, irradiance / 1000), wind, temperature, irradiance, windSpeed };
  });
  const profilesOf = (...names: (keyof (typeof samples)[number])[]): Profiles => ({
    startMs,
    stepMinutes,
    columns: Object.fromEntries(names.map((name) => [name, Float64Array.from(samples, (sample) => sample[name])])),
  });
  return { history: profilesOf('load', 'pv', 'wind'), weather: profilesOf('temperature', 'irradiance', 'windSpeed') };
}
