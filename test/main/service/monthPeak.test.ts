import { describe, expect, it } from 'vitest';
import { DAY_MS, MINUTE_MS, QUARTER_HOUR_MS } from '../../../src/engine/common/time.ts';
import type { Quality } from '../../../src/engine/measurements/measurement.ts';
import { monthPeakOf } from '../../../src/main/service/peak/monthPeak.ts';
import { addMeasurements, readMeasurements } from '../../../src/main/store/measurements.ts';
import { thinStep } from '../../../src/main/store/measurements/thin.ts';
import { twoBuses } from '../../support/problems.ts';
import { at, DAY, openTestService } from '../../support/service.ts';

const siteWith = (peakSoFarKw: number) =>
  twoBuses({ timeZone: 'Europe/Brussels', grid: { demandCharge: { pricePerKw: 30, peakSoFarKw } } });

/** The site is saved on the evening before `DAY`, and the clock then stands at 23:00 on `DAY`. */
async function metered(peakSoFarKw = 0) {
  const service = await openTestService();
  const { id: siteId } = await service.call('sites.save', { site: siteWith(peakSoFarKw) });
  const { context, clock } = service;
  clock.nowMs = at('23:00');
  const add = (fromMs: number, stepMs: number, values: number[], spanMs = 0, quality: Quality = 'good') =>
    addMeasurements(
      context.db,
      siteId,
      values.map((value, i) => {
        const reading = { quantity: 'gridKw', name: '', timeMs: fromMs + i * stepMs, spanMs, value } as const;
        return { ...reading, source: spanMs ? 'folder' : 'modbus', quality, receivedMs: clock.nowMs };
      }),
    );
  return {
    ...service,
    siteId,
    poll: (fromMs: number, values: number[], quality?: Quality) => add(fromMs, 5 * MINUTE_MS, values, 0, quality),
    file: (fromMs: number, values: number[], quality?: Quality, stepMs = QUARTER_HOUR_MS) =>
      add(fromMs, stepMs, values, stepMs, quality),
    restate: (kw: number) => service.call('sites.save', { siteId, site: siteWith(kw) }),
    peak: (toMs = clock.nowMs, day = DAY) => monthPeakOf(context, siteId, day, toMs),
  };
}

describe("the month's peak", () => {
  it('is the highest mean of the quarter-hours that had ended, of sound readings only', async () => {
    const { poll, peak } = await metered();
    expect(peak()).toMatchObject({ kw: 0, origin: 'none' });
    poll(at('10:00'), [700, 700, 700, 800, 1100, 800, 850, 850, 880]);
    poll(at('11:00'), [1400, 1400, 1400], 'frozen');
    expect(peak()).toMatchObject({ kw: 900, origin: 'measured', timeMs: at('10:15'), knownToMs: at('10:45') });
    expect(peak(at('10:29')).kw).toBe(700);
  });

  it('is not set by one wild reading, before or after thinning, and takes in a late file', async () => {
    const { poll, file, peak, context, siteId, clock } = await metered();
    poll(at('10:00'), [800, 1900, 820]);
    file(at('12:00'), [700, 3000, 700]);
    file(at('14:00'), [700, 3000, 700], 'good', 4 * QUARTER_HOUR_MS);
    expect(peak().kw).toBe(810);
    clock.nowMs += 9 * DAY_MS;
    while (thinStep(context.db, at('23:00')));
    expect(readMeasurements(context.db, siteId, at('10:00'), at('10:15'))).toHaveLength(2);
    expect(peak().kw).toBe(810);
    file(at('10:00') - 5 * DAY_MS, [600, 1200, 600], 'late');
    expect(peak()).toMatchObject({ kw: 1200, timeMs: at('10:15') - 5 * DAY_MS });
  });

  it('believes an overload that lasts', async () => {
    const { file, peak } = await metered();
    file(at('12:00'), [700, 2500, 2600, 700]);
    expect(peak().kw).toBe(2600);
  });

  it("starts again at local midnight on the 1st, where the site's figure no longer counts", async () => {
    const { file, peak, clock } = await metered(950);
    const julyMs = Date.parse('2026-07-01T00:00:00+02:00');
    clock.nowMs = julyMs + DAY_MS;
    file(julyMs - QUARTER_HOUR_MS, [900, 600]);
    expect([peak(), peak(clock.nowMs, '2026-07-01')]).toMatchObject([
      { kw: 950, origin: 'stated' },
      { kw: 600, origin: 'measured' },
    ]);
  });

  it("keeps the site's figure for the first month in which the site is operated", async () => {
    const { peak, clock } = await metered(950);
    clock.nowMs += 60 * DAY_MS;
    expect(peak(clock.nowMs, '2026-08-17').kw).toBe(950);
  });

  it("takes the operator's figure in place of what was measured before it, in that month only", async () => {
    const { file, peak, restate, clock } = await metered();
    file(at('10:00'), [1000, 1200, 1000]);
    await restate(1100);
    expect(peak()).toMatchObject({ kw: 1100, origin: 'stated', timeMs: at('23:00') });
    clock.nowMs = at('23:30');
    file(at('23:00'), [1000, 1150]);
    expect([peak().kw, peak(clock.nowMs, '2026-07-01').kw]).toEqual([1150, 0]);
    await restate(0);
    expect(peak().kw).toBe(1200);
  });
});
