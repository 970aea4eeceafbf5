import { HOUR_MS, MINUTE_MS, QUARTER_HOUR_MS } from '../../common/time.ts';
import type { Profiles } from '../../series/profiles.ts';
import type { WeatherColumn } from './request.ts';

const LONGEST_BRIDGED_MS = 6 * HOUR_MS;
/** How far the first and the last value reach beyond their own period. */
const LONGEST_HELD_MS = HOUR_MS;

/** A column in the quarter-hour from an instant, on straight lines between the middles of its periods; NaN if unknown. */
export function weatherReader(weather: Profiles | undefined, name: WeatherColumn): (timeMs: number) => number {
  if (!weather || !Object.hasOwn(weather.columns, name)) return () => NaN;
  const values = weather.columns[name];
  const stepMs = weather.stepMinutes * MINUTE_MS;
  const reach = Math.ceil(LONGEST_BRIDGED_MS / stepMs) + 1;
  const held = 0.5 + LONGEST_HELD_MS / stepMs;
  const isKnown = (i: number): boolean => i >= 0 && i < values.length && !Number.isNaN(values[i]);
  return (timeMs) => {
    const at = (timeMs + QUARTER_HOUR_MS / 2 - weather.startMs) / stepMs - 0.5;
    let before = Math.floor(at);
    let after = before + 1;
    while (!isKnown(before) && at - before <= reach) before--;
    while (!isKnown(after) && after - at <= reach) after++;
    if (after - before <= reach)
      return values[before] + ((values[after] - values[before]) * (at - before)) / (after - before);
    if (at - before <= held) return values[before];
    return after - at <= held ? values[after] : NaN;
  };
}
