import { sum } from '../../../engine/common/numbers.ts';
import { carriedRequestFor, carriesState, type CarriedDay } from '../../../engine/realtime/carry.ts';
import {
  comparisonOf,
  replayableDays,
  requestFor,
  type SchemeComparison,
  type RangeRequest,
} from '../../../engine/realtime/comparison.ts';
import { markDistanceFromHindsight, type BySchemes, type Figures } from '../../../engine/realtime/figures.ts';
import { isCorrecting } from '../../../engine/realtime/scheme.ts';
import type { Job, Pool } from '../core/pool.ts';

/** A part of the range that one thread works through. It reports the share of itself that is done. */
type Strand = (signal: AbortSignal, report: (fraction: number) => void) => Promise<void>;

/** With one task under way for each thread, so that other work can come between. */
async function runStrands(pool: Pool, strands: Strand[], job: Partial<Job>): Promise<void> {
  const fractions = strands.map(() => 0);
  const failed = new AbortController();
  const signal = AbortSignal.any([failed.signal, ...(job.signal ? [job.signal] : [])]);
  const waiting = strands.entries();
  const work = async (): Promise<void> => {
    for (const [index, strand] of waiting) {
      const report = (fraction: number): void => {
        fractions[index] = fraction;
        job.onProgress?.({ fraction: sum(fractions) / strands.length });
      };
      await strand(signal, report);
      report(1);
    }
  };
  try {
    await Promise.all(Array.from({ length: pool.threads }, work));
  } catch (error) {
    failed.abort();
    throw error;
  }
}

/** Days run side by side. Where one day leaves the next a state, they run in order, and the schemes side by side. */
export async function replayRange(pool: Pool, range: RangeRequest, job: Partial<Job> = {}): Promise<SchemeComparison> {
  const { days, skipped } = replayableDays(range);
  const results = days.map((day): { day: string; schemes: BySchemes<Figures> } => ({
    day,
    schemes: Object.fromEntries(range.schemes.map((scheme) => [scheme, undefined])),
  }));
  const byDay = results.map((result): Strand => async (signal, report) => {
    const onProgress: Job['onProgress'] = ({ fraction }) => report(fraction);
    result.schemes = await pool.run('compareDay', requestFor(range, result.day), { signal, onProgress });
  });
  const slowestFirst = range.schemes.toSorted((a, b) => Number(isCorrecting(b)) - Number(isCorrecting(a)));
  const byScheme = slowestFirst.map((scheme): Strand => async (signal, report) => {
    let last: CarriedDay | undefined;
    for (const [done, { day, schemes }] of results.entries()) {
      const onProgress: Job['onProgress'] = ({ fraction }) => report((done + fraction) / days.length);
      last = await pool.run('carryDay', carriedRequestFor(range, days, scheme, day, last), { signal, onProgress });
      schemes[scheme] = last.figures;
      report((done + 1) / days.length);
    }
  });
  await runStrands(pool, carriesState(requestFor(range, days[0])) ? byScheme : byDay, job);
  for (const { schemes } of results) markDistanceFromHindsight(schemes);
  return comparisonOf(range, results, skipped);
}
