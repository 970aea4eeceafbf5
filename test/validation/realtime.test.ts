import { describe, expect, it } from 'vitest';
import { sum } from '../../src/engine/common/numbers.ts';
import { backtest, writtenOffsets } from '../../src/engine/forecast/backtest.ts';
import type { ForecastMethod } from '../../src/engine/forecast/outlook.ts';
import { replayDay } from '../../src/engine/realtime/replay.ts';
import { SCHEMES, type Scheme } from '../../src/engine/realtime/scheme.ts';
import type { Profiles } from '../../src/engine/series/profiles.ts';
import type { Site } from '../../src/engine/site/schema.ts';
import { STILL_CLOCK } from '../support/realtime.ts';
import { checked, dayAhead, ERROR_CASES, measured, SCORED_DAYS } from './belgianActuals.ts';
import { sharedSite } from './shared.ts';

const KINDS = ['load', 'pv', 'wind'] as const;
const NO_LOAD_FORECAST = /^2018-(10-09|12-15|12-26)/;

/** Scored here from the rows, apart from the product's own figures. */
function scoresOf(method: ForecastMethod) {
  const columns = KINDS.map((kind) => ({ name: kind, kind }));
  const range = { fromDay: '2018-07-01', toDay: '2018-12-31', offsetAt: writtenOffsets(measured) };
  const { intervals, rows } = backtest({ method, columns, dayAhead, actuals: measured, ...range });
  const indexOf = (time: string) => (Date.parse(time) - measured.startMs) / 900_000;
  return KINDS.map((kind) => {
    const [planned, actual] = [dayAhead.columns[kind], measured.columns[kind]];
    const samples = intervals
      .map(({ time, issued, low, high }, row) => ({
        time,
        i: indexOf(time),
        last: indexOf(issued) - 1,
        low: low[kind],
        high: high[kind],
        value: Number(rows[row][kind]),
      }))
      .filter(({ time }) => !NO_LOAD_FORECAST.test(time));
    const errorOf = (guess: (sample: (typeof samples)[number]) => number) =>
      sum(samples.map((sample) => Math.abs(guess(sample) - actual[sample.i])));
    const baseline = Math.min(
      errorOf(({ last }) => actual[last]),
      errorOf(({ i, last }) =>
        Math.max(0, Math.min(kind === 'load' ? Infinity : 1, planned[i] + actual[last] - planned[last])),
      ),
    );
    const error = errorOf(({ value }) => value);
    const lit = samples.filter(({ i }) => kind !== 'pv' || actual[i] > 0);
    return {
      belowBaseline: 1 - error / baseline,
      belowDayAhead: 1 - error / errorOf(({ i }) => planned[i]),
      coverage: lit.filter(({ i, low, high }) => low <= actual[i] && actual[i] <= high).length / lit.length,
    };
  });
}

describe('forecasts of Belgium, July to December', () => {
  it.each(['best', 'segmentation'] as const)('%s reaches its targets', (method) => {
    const scores = scoresOf(method);
    for (const { belowDayAhead, coverage } of scores) {
      expect(belowDayAhead).toBeGreaterThanOrEqual(0.3);
      expect(Math.abs(coverage - 0.9)).toBeLessThanOrEqual(0.05);
    }
    if (method === 'segmentation') return;
    const gains = scores.map(({ belowBaseline }) => belowBaseline);
    expect(Math.min(...gains)).toBeGreaterThanOrEqual(0.04);
    expect(sum(gains) / 3).toBeGreaterThanOrEqual(0.12);
  });
});

async function cleanReplays(site: Site, actuals: Profiles, day: string, schemes: readonly Scheme[]) {
  const replays = await replayDay({ site, dayAhead, actuals, day, schemes, gamma: 0.02 }, STILL_CLOCK);
  for (const replay of Object.values(replays)) {
    const { faults, voltageViolationPuHours, lossKwh, renewableUtilisation } = checked(site, actuals, replay);
    expect({ day, scheme: replay.scheme, faults, failures: replay.failureCount }).toMatchObject({
      faults: [],
      failures: 0,
    });
    expect(replay.voltageViolationPuHours).toBeCloseTo(voltageViolationPuHours, 2);
    expect(replay.lossKwh).toBeCloseTo(lossKwh, 1);
    expect(replay.renewableUtilisation).toBeCloseTo(renewableUtilisation, 5);
  }
  return replays;
}

describe('replays of Belgian days', () => {
  // `npm run bench -- schemes` takes all 24 days.
  it.each(ERROR_CASES)(
    'keep rolling near hindsight and within limits, with $errors errors',
    async ({ actuals, mostAbove }) => {
      const days: Awaited<ReturnType<typeof cleanReplays>>[] = [];
      for (const day of SCORED_DAYS.filter((_, index) => index % 5 === 0))
        days.push(await cleanReplays(sharedSite('ieee33'), actuals, day, ['dayAheadUncapped', 'rolling', 'hindsight']));
      const total = (scheme: Scheme, figure: 'objective' | 'voltageViolationPuHours') =>
        sum(days.map((day) => day[scheme]![figure]));
      const beyondHindsight = (scheme: Scheme) =>
        total(scheme, 'voltageViolationPuHours') - total('hindsight', 'voltageViolationPuHours');
      expect(total('rolling', 'objective') / total('hindsight', 'objective') - 1).toBeLessThanOrEqual(mostAbove);
      expect(beyondHindsight('rolling') / beyondHindsight('dayAheadUncapped')).toBeLessThanOrEqual(0.1);
    },
  );

  it('pass the checker under every scheme with reverse flow', async () => {
    const replays = await cleanReplays(sharedSite('ieee33-reverse-flow'), measured, '2018-08-12', SCHEMES);
    expect(replays.rolling!.voltageViolationPuHours).toBeLessThan(
      0.1 * replays.dayAheadUncapped!.voltageViolationPuHours,
    );
  });

  it('pass the checker with units, banks and taps, on the day of 25 hours', async () => {
    const replays = await cleanReplays(sharedSite('ieee33-discrete'), measured, '2018-10-28', ['twoStage', 'rolling']);
    expect(replays.rolling!.periods).toHaveLength(100);
  });
});
