import { afterAll, describe, expect, it } from 'vitest';
import { addDays, DAY_MS } from '../../../../src/engine/common/time.ts';
import { expectedPeakKwOn, leastPeakKwOn } from '../../../../src/engine/realtime/expectedPeak.ts';
import { DEFAULT_GAMMA, SCHEMES, type Scheme } from '../../../../src/engine/realtime/scheme.ts';
import type { Profiles } from '../../../../src/engine/series/profiles.ts';
import { Pool } from '../../../../src/main/service/core/pool.ts';
import { replayRange } from '../../../../src/main/service/studies/replayRange.ts';
import { BATTERY, hoursOf, solve, twoBuses } from '../../../support/problems.ts';

const PRICE = 30;
const LOSSLESS = { ...BATTERY, chargeEfficiency: 1, dischargeEfficiency: 1 };
const siteWith = (peakSoFarKw: number, rest = {}) =>
  twoBuses({ grid: { demandCharge: { pricePerKw: PRICE, peakSoFarKw } }, ...rest });

/** Hourly, at 0.5 pu but for each day's own level from 18:00 to 19:00. */
const eveningsFrom = (day: string, levels: number[]): Profiles => ({
  startMs: Date.parse(day),
  stepMinutes: 60,
  columns: {
    load: Float64Array.from({ length: 24 * levels.length }, (_, h) => (h % 24 === 18 ? levels[(h - 18) / 24] : 0.5)),
  },
});

const pool = new Pool(2);
afterAll(() => pool.close());

function replayed(site: ReturnType<typeof siteWith>, series: Profiles, fromDay: string, schemes: readonly Scheme[]) {
  const toDay = addDays('1970-01-01', series.startMs / DAY_MS + series.columns.load.length / 24 - 1);
  return replayRange(pool, { site, dayAhead: series, actuals: series, fromDay, toDay, schemes, gamma: DEFAULT_GAMMA });
}

describe('a range of days with a demand charge', () => {
  it('charges each rise once under every scheme, and starts the next month from nothing', async () => {
    const series = eveningsFrom('2026-06-28', [0.9, 0.8, 1.1, 0.7, 0.6]);
    const { schemes, days } = await replayed(siteWith(850), series, '2026-06-28', SCHEMES);
    expect(Object.keys(days[0].schemes)).toEqual(SCHEMES);
    for (const scheme of SCHEMES) {
      const risesKw = days.map((day) => Math.round(day.schemes[scheme]!.costTerms.demandCharge! / PRICE));
      expect(risesKw).toEqual([50, 0, 200, 700, 0]);
      expect(schemes[scheme]).toMatchObject({ peakKw: 1100, monthPeaksKw: { '2026-06': 1100, '2026-07': 700 } });
    }
  });

  it('keeps the peak over a day that is left out', async () => {
    const series = eveningsFrom('2026-06-10', [0.9, NaN, 0.8]);
    const { schemes, skipped } = await replayed(siteWith(0), series, '2026-06-10', ['dayAhead']);
    expect([skipped.length, schemes.dayAhead!.costTerms.demandCharge]).toEqual([1, expect.closeTo(900 * PRICE, 1)]);
  });

  it('spares the battery under a peak that the month will force anyway', async () => {
    // Each past day needed 900 kW, as the month's last does. Shaving the first day's 800 kW would only wear the battery.
    const series = eveningsFrom('2026-05-25', [...Array<number>(7).fill(1), 0.8, 0.8, 0.8, 0.8, 1]);
    const site = siteWith(0, { storage: [LOSSLESS] });
    const { schemes, days } = await replayed(site, series, '2026-06-01', ['dayAhead', 'hindsight']);
    for (const scheme of ['dayAhead', 'hindsight'] as const) {
      expect(days[0].schemes[scheme]!.costTerms.batteryWear).toBeCloseTo(0, 1);
      expect(schemes[scheme]!.peakKw).toBeCloseTo(900, 0);
      expect(schemes[scheme]!.costTerms.demandCharge! / PRICE).toBeCloseTo(900, 0);
    }
  });
});

describe('the peak that a month is expected to reach', () => {
  const site = siteWith(0, { storage: [LOSSLESS] });

  it("is held up by a battery's power, or by its energy", () => {
    expect(leastPeakKwOn(site, eveningsFrom('2026-06-01', [1]), '2026-06-01')).toBeCloseTo(1000 - 100);
    const small = siteWith(0, { storage: [{ ...LOSSLESS, energyKwh: 50 }] });
    expect(leastPeakKwOn(small, eveningsFrom('2026-06-01', [1]), '2026-06-01')).toBeCloseTo(1000 - 0.8 * 50);
  });

  it('is not avoided by a plan, which is charged for its rise, says so, and keeps a true bound', async () => {
    const problem = hoursOf(site, [0.3, 0.3], { load: [0.5, 0.8] });
    const [alone, steered] = [await solve(problem), await solve({ ...problem, expectedPeakKw: 900 })];
    expect([alone, steered].map(({ costTerms }) => Math.round(costTerms.demandCharge! / PRICE))).toEqual([700, 800]);
    expect(steered.lowerBound).toBeLessThanOrEqual(alone.objective);
    expect(steered.deviceNotes).toMatchObject([{ note: expect.stringContaining('900 kW') }]);
  });

  it('costs a plan that must pass it neither a note nor its proof', async () => {
    const problem = hoursOf(site, [0.3, 0.3], { load: [0.5, 0.8] });
    const [alone, steered] = [await solve(problem), await solve({ ...problem, expectedPeakKw: 650 })];
    expect(steered).toMatchObject({ status: 'optimal', cost: expect.closeTo(alone.cost, 0) });
    expect(steered.deviceNotes).toBeUndefined();
  });

  it('reads only the days before, and is given up with little history or few days left', () => {
    const series = eveningsFrom('2026-05-25', [...Array<number>(7).fill(1), 1.9, 1.9]);
    expect(expectedPeakKwOn(site, series, '2026-06-01')).toBe(900);
    expect(expectedPeakKwOn(site, series, '2026-05-27')).toBeUndefined();
    expect(expectedPeakKwOn(site, series, '2026-05-30')).toBeUndefined();
  });
});
