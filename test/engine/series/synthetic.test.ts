import { expect, test } from 'vitest';
import { plan } from '../../../src/engine/dispatch/plan.ts';
import { horizonOf } from '../../../src/engine/series/horizon.ts';
import { syntheticProfiles } from '../../../src/engine/series/synthetic.ts';
import { exampleSite } from '../../support/examples.ts';

const site = exampleSite();

test('a day has the same values whatever range it is asked in', () => {
  const alone = syntheticProfiles(site, '2031-10-26', '2031-10-26', 'actuals');
  const within = syntheticProfiles(site, '2031-10-25', '2031-10-27', 'actuals');
  expect(alone.columns.pv).toHaveLength(100);
  for (const name of ['load', 'pv', 'wind']) expect(within.columns[name].slice(96, 196)).toEqual(alone.columns[name]);
});

test('actuals stay in range, miss the forecast by a few percent, and have cloud banks', () => {
  const [forecast, actuals] = (['forecast', 'actuals'] as const).map(
    (kind) => syntheticProfiles(site, '2026-05-01', '2026-06-30', kind).columns,
  );
  for (const name of ['load', 'pv', 'wind']) {
    const meanError =
      actuals[name].reduce((sum, value, i) => sum + Math.abs(value - forecast[name][i]), 0) / actuals[name].length;
    expect(actuals[name].every((value) => value >= 0 && value <= 1)).toBe(true);
    expect(meanError).toBeGreaterThan(0.005);
    expect(meanError).toBeLessThan(0.06);
  }
  expect(actuals.pv.some((value, i) => forecast.pv[i] > 0.5 && value < forecast.pv[i] / 2)).toBe(true);
  expect(actuals.pv.filter((_, i) => i % 96 < 12).every((value) => value === 0)).toBe(true);
});

test('each column that a site names has a course of its own', () => {
  const own = structuredClone(site);
  own.generators[0].profile = 'pv north';
  const { columns } = syntheticProfiles(own, '2026-06-18', '2026-06-18', 'forecast');
  expect(columns['pv north'][0]).toBe(0);
  expect(columns['pv north']).not.toEqual(columns.pv);
});

test.each(['2026-01-14', '2026-06-18', '2026-12-21'])('the example site holds its limits on %s', async (day) => {
  const horizon = horizonOf(site, syntheticProfiles(site, day, day, 'forecast'), day, 60);
  expect((await plan({ site, horizon }, {}, { nowMs: () => 0 })).status).toBe('optimal');
});
