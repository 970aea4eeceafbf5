import { MINUTE_MS } from '../common/time.ts';
import { endMsOf, lengthOf, type Profiles } from './profiles.ts';

const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : a);

/** The coarsest grid that holds every sample of every part exactly. */
export function commonGrid(parts: Profiles[]): { startMs: number; stepMinutes: number; length: number } {
  const startMs = Math.min(...parts.map((part) => part.startMs));
  const stepMinutes = parts.flatMap((part) => [part.stepMinutes, (part.startMs - startMs) / MINUTE_MS]).reduce(gcd);
  return { startMs, stepMinutes, length: (Math.max(...parts.map(endMsOf)) - startMs) / (stepMinutes * MINUTE_MS) };
}

/** Series of different steps and spans on one grid. Offsets are the first part's wherever it reaches. */
export function combineProfiles(parts: Profiles[]): Profiles {
  const { startMs, stepMinutes, length } = commonGrid(parts);
  const columns: Profiles['columns'] = {};
  const offsetsMinutes = new Int16Array(length).fill(parts[0].offsetsMinutes?.[0] ?? 0);
  const spread = <T extends Float64Array | Int16Array>(part: Profiles, values: T, onto: T): T => {
    const first = (part.startMs - startMs) / (stepMinutes * MINUTE_MS);
    const repeats = part.stepMinutes / stepMinutes;
    for (let i = 0; i < lengthOf(part) * repeats; i++) onto[first + i] = values[Math.floor(i / repeats)];
    return onto;
  };
  for (const part of parts)
    for (const [name, values] of Object.entries(part.columns))
      columns[name] = spread(part, values, new Float64Array(length).fill(NaN));
  for (const part of parts.toReversed()) if (part.offsetsMinutes) spread(part, part.offsetsMinutes, offsetsMinutes);
  return { startMs, stepMinutes, columns, offsetsMinutes };
}
