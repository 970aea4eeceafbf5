import { QUARTER_HOUR_MS, quarterStart, type Span } from '../common/time.ts';
import { endMsOf, knownUntilMs, quarterMean, type Profiles } from './profiles.ts';

export function emptyQuarters({ fromMs, toMs }: Span, names: readonly string[]): Profiles {
  const startMs = quarterStart(fromMs);
  const length = Math.max(0, Math.ceil((toMs - startMs) / QUARTER_HOUR_MS));
  const columns = names.map((name) => [name, new Float64Array(length).fill(NaN)]);
  return { startMs, stepMinutes: 15, columns: Object.fromEntries(columns) };
}

/** Fills, in place, the quarter-hours that have no value yet. A sample that has not ended by `endedByMs` is not read. */
export function fillQuarters(quarters: Profiles, source: Profiles, endedByMs = Infinity): void {
  const knownMs = knownUntilMs(source, endedByMs);
  const indexOf = (timeMs: number): number => (timeMs - quarters.startMs) / QUARTER_HOUR_MS;
  const first = Math.max(0, Math.ceil(indexOf(source.startMs)));
  const end = Math.floor(indexOf(Math.min(endMsOf(source), endMsOf(quarters), knownMs)));
  for (const [name, values] of Object.entries(quarters.columns))
    for (let i = first; i < end; i++)
      if (Number.isNaN(values[i])) values[i] = quarterMean(source, name, quarters.startMs + i * QUARTER_HOUR_MS);
}
