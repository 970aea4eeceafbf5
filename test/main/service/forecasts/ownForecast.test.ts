import { describe, expect, test } from 'vitest';
import { addDays, daySpan, HOUR_MS, isoTime } from '../../../../src/engine/common/time.ts';
import { quarterMean } from '../../../../src/engine/series/profiles.ts';
import { syntheticProfiles } from '../../../../src/engine/series/synthetic.ts';
import type { ForecastPreview } from '../../../../src/main/service/forecasts/previews.ts';
import { saveProfiles } from '../../../../src/main/service/series/profiles.ts';
import { addMeasurements } from '../../../../src/main/store/measurements.ts';
import { readProfiles } from '../../../../src/main/store/profiles.ts';
import { exampleSite } from '../../../support/examples.ts';
import { at, DAY, faultCode, openTestService, OPERATOR } from '../../../support/service.ts';

type Ready = Extract<ForecastPreview, { state: 'ready' }>;

/** A site with no forecast file, on the evening before `DAY`. */
async function openSite(historyDays = 21) {
  const service = await openTestService();
  const site = exampleSite();
  const { id: siteId } = await service.call('sites.save', { site });
  function store(kind, fromDay, toDay, change?) {
    const profiles = syntheticProfiles(site, fromDay, toDay, kind);
    change?.(profiles.columns);
    saveProfiles(service.context, { siteId, kind, name: `${kind}.csv`, profiles });
    return profiles;
  }
  const history = historyDays ? store('actuals', addDays(DAY, -historyDays), addDays(DAY, -1)) : undefined;
  return {
    ...service,
    site,
    siteId,
    store,
    history,
    plan: (forecast?) => service.call('plans.create', { siteId, day: DAY, forecast }),
    preview: async (more = {}) => (await service.call('dayAhead.preview', { siteId, day: DAY, ...more })) as Ready,
    staleness: async (scheduleId) => (await service.call('schedules.get', { scheduleId })).summary.staleReasons,
    values: (forecastId) => readProfiles(service.context.db, forecastId).columns,
  };
}

function weatherFile(fromDay, toDay) {
  const lines = ['time,temperature,irradiance'];
  for (let ms = daySpan(fromDay, 'UTC').fromMs; ms < daySpan(toDay, 'UTC').toMs; ms += HOUR_MS) {
    const sun = Math.max(0, Math.sin(((((ms / HOUR_MS) % 24) - 5) / 14) * Math.PI));
    lines.push(`${isoTime(ms, 'UTC')},${(15 + 8 * sun + Math.sin(ms / 3e8)).toFixed(1)},${(700 * sun).toFixed(0)}`);
  }
  return { name: 'weather.csv', base64: Buffer.from(lines.join('\n')).toString('base64') };
}

describe('a day that no file covers', () => {
  test('is forecast from history once, with its origin, until a file arrives', async () => {
    const { plan, preview, store, staleness, call, siteId, clock } = await openSite();
    const first = await plan();
    // The file holds the whole of the 17th, but the last six hours have not happened yet.
    expect(first).toMatchObject({ isSynthetic: false, forecastOrigin: { issuedMs: clock.nowMs, historyDays: 20.8 } });
    clock.nowMs += HOUR_MS;
    expect((await plan()).forecastId).toBe(first.forecastId);
    expect(await call('profiles.list', { siteId })).toEqual([]);

    store('forecast', DAY, DAY);
    expect(await staleness(first.id)).toEqual(['forecast']);
    expect(await preview()).toEqual({ state: 'file' });
    expect((await plan()).forecastOrigin).toBeUndefined();
  });

  test('reads nothing that happens after the issue time, even from a file that has it', async () => {
    const [plain, told] = [await openSite(), await openSite()];
    told.store('actuals', addDays(DAY, -1), DAY, (columns) => {
      for (const name in columns) {
        columns[name].set(plain.history!.columns[name].subarray(-96));
        columns[name].fill(0.9, 4 * 18);
      }
    });
    expect((await told.preview()).forecast).toEqual((await plain.preview()).forecast);
  });

  test('is forecast from measurements that came late, but not from flagged ones', async () => {
    const { context, siteId, site, plan } = await openSite(0);
    const actuals = syntheticProfiles(site, addDays(DAY, -5), addDays(DAY, -2), 'actuals');
    const add = (quality) =>
      addMeasurements(
        context.db,
        siteId,
        Object.entries(actuals.columns).flatMap(([name, values]) =>
          [...values].map((value, i) => {
            const timeMs = actuals.startMs + i * 900_000 + (quality === 'late' ? 0 : 1);
            return {
              quantity: 'profile',
              name,
              timeMs,
              spanMs: 899_000,
              value,
              source: 'folder',
              quality,
              receivedMs: 0,
            };
          }),
        ),
      );
    add('frozen');
    await expect(plan()).rejects.toMatchObject(faultCode('plan.noForecast'));
    add('late');
    expect((await plan()).forecastOrigin?.historyDays).toBe(4);
  });

  test('lends a new plant the history of another, and says so', async () => {
    const { call, site, siteId, preview } = await openSite();
    const generators = [...site.generators, { id: 'PV5', bus: 5, kind: 'pv', ratedKw: 200, profile: 'pvNew' }];
    await call('sites.save', { siteId, site: { ...site, generators } });
    const { columns, notes } = (await preview()).forecast;
    expect(columns.pvNew.value).toEqual(columns.pv.value);
    expect(notes.at(-1)?.en).toContain('pvNew: it has only 0.0 days of history, so that of pv stands in');
  });

  test('says how much history there is when it is too little', async () => {
    const { plan, preview } = await openSite(2);
    await expect(plan()).rejects.toThrow(/No forecast covers 2026-06-18.*there are 1\.8 usable days/);
    expect(await preview()).toMatchObject({ state: 'lacking', ...faultCode('dayAhead.tooLittleHistory') });
  });

  test('takes the place of a file with a hole in the day, and says when prices go with it', async () => {
    const { store, preview, plan } = await openSite();
    store('forecast', addDays(DAY, -1), DAY, (columns) => {
      columns.price = columns.load.map(() => 0.4);
      columns.load.fill(NaN, 150);
    });
    expect((await preview()).forecast.notes.at(-1).en).toContain("the site's tariff applies");
    expect((await plan()).forecastOrigin).toBeDefined();
  });
});

describe("the operator's edits", () => {
  test('scale only the chosen hours of the chosen series, within the rating', async () => {
    const { preview, call, values } = await openSite();
    const { previewId, forecast } = await preview();
    const scalings = [
      { kind: 'load', fromMs: at('17:00'), toMs: at('19:00'), factor: 1.1 },
      { kind: 'pv', fromMs: at('12:00'), toMs: at('14:00'), factor: 3 },
    ] as const;
    const saved = await call('dayAhead.save', { previewId, scalings: [...scalings], operator: OPERATOR });
    const { load, pv, wind } = values(saved.id);
    forecast.columns.load.value.forEach((pu, t) => expect(load[t]).toBeCloseTo(t >= 68 && t < 76 ? 1.1 * pu : pu, 5));
    expect(pv[52]).toBe(Math.min(1, 3 * forecast.columns.pv.value[52]));
    expect([...wind]).toEqual(forecast.columns.wind.value);
    expect(saved.name).toContain('load at 110% for 17:00–19:00, PV at 300% for 12:00–14:00 (Operator A)');
  });

  test('put a similar day in its place as it was measured, and outlast new history', async () => {
    const { preview, call, values, history, plan, store } = await openSite();
    const { previewId, similarDays } = await preview();
    const { day } = similarDays[1];
    const saved = await call('dayAhead.save', { previewId, similarDay: day });
    const noonMs = daySpan(day, 'Europe/Brussels').fromMs + 12 * HOUR_MS;
    expect(values(saved.id).load[48]).toBeCloseTo(quarterMean(history!, 'load', noonMs), 5);

    store('actuals', addDays(DAY, -40), addDays(DAY, -30));
    expect((await plan()).forecastId).toBe(saved.id);
    const again = await preview();
    expect(again).toMatchObject({ isStored: true, edits: { similarDay: day } });
    expect((await call('dayAhead.save', { previewId: again.previewId, ...again.edits })).id).toBe(saved.id);
    expect(await preview({ isFresh: true })).toMatchObject({ isStored: false, edits: { scalings: [] } });
  });

  test('are refused where they would change nothing, or a file has come meanwhile', async () => {
    const { preview, call, store } = await openSite();
    const { previewId } = await preview();
    const save = (edits) => call('dayAhead.save', { previewId, ...edits });
    await expect(save({ similarDay: '2020-01-01' })).rejects.toMatchObject(faultCode('dayAhead.unknownDay'));
    const scalings = [{ kind: 'load', fromMs: 0, toMs: HOUR_MS, factor: 2 }];
    await expect(save({ scalings })).rejects.toMatchObject(faultCode('dayAhead.idleScaling'));
    store('forecast', DAY, DAY);
    await expect(save({})).rejects.toMatchObject(faultCode('preview.expired'));
  });
});

test('weather renews an unedited forecast, and goes with it in a transfer file', async () => {
  const here = await openSite();
  const { call, siteId, plan, staleness } = here;
  const without = await plan();
  await call('weather.import', { siteId, file: weatherFile(addDays(DAY, -25), addDays(DAY, 1)) });
  const renewed = await plan();
  expect(renewed.forecastOrigin?.weather).toContain('irradiance');
  expect(await staleness(without.id)).toEqual(['forecast']);

  const there = await openTestService();
  const { name, base64 } = await call('transfer.export', { siteId });
  const merged = await there.call('transfer.import', { file: { name, base64 } });
  await there.call('transfer.import', { file: { name, base64 } });
  expect(await there.call('weather.list', { siteId: merged.siteId })).toHaveLength(1);
  const again = await there.call('plans.create', { siteId: merged.siteId, day: DAY });
  expect(again.forecastOrigin).toEqual(renewed.forecastOrigin);
  expect(await there.call('dayAhead.get', { forecastId: again.forecastId })).toEqual(
    await call('dayAhead.get', { forecastId: renewed.forecastId }),
  );
});

test('a forecast is scored on the quarter-hours that have happened, with and without its edits', async () => {
  const { preview, call, store, siteId, clock } = await openSite();
  const { previewId, forecast } = await preview();
  const scalings = [{ kind: 'load' as const, fromMs: at('00:00'), toMs: at('12:00'), factor: 1.5 }];
  await call('dayAhead.save', { previewId, scalings });
  const actuals = store('actuals', DAY, DAY);
  const accuracy = () => call('dayAhead.accuracy', { siteId, toDay: DAY });
  expect((await accuracy()).scores).toEqual([]);

  clock.nowMs = at('12:00');
  const morning: number[] = forecast.columns.load.value.slice(0, 48);
  const maeAt = (factor) =>
    morning.reduce((sum, pu, t) => sum + Math.abs(factor * pu - actuals.columns.load[t]), 0) / 48;
  expect((await accuracy()).scores.find(({ kind }) => kind === 'load')).toMatchObject({
    samples: 48,
    mae: expect.closeTo(maeAt(1.5), 5),
    uneditedMae: expect.closeTo(maeAt(1), 5),
    coverage: 0,
  });

  const scored = await accuracy();
  await call('dayAhead.save', { previewId: (await preview({ isFresh: true })).previewId });
  expect(await accuracy()).toEqual(scored);
});

test('a day with actuals and no forecast is replayed on the forecast that a plan of it would have had', async () => {
  const { call, siteId, clock, site } = await openSite(8);
  const day = addDays(DAY, -2);
  clock.nowMs = at('09:00');
  const { id, daysFromHistory } = await call('replays.walk', { siteId, day, scheme: 'dayAhead', data: 'stored' });
  const { result } = await call('replays.walkthrough', { replayId: id });
  const { forecast } = (await call('dayAhead.preview', { siteId, day })) as Ready;
  const nominalKw = site.network.buses.reduce((kw, { loadKw }) => kw + loadKw, 0);
  expect(daysFromHistory).toBe(1);
  expect(result.totals[0].dayAheadKw[70]).toBeCloseTo(nominalKw * forecast.columns.load.value[70], 0);
});
