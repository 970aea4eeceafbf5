import { describe, expect, test } from 'vitest';
import { addDays, HOUR_MS, isoTime } from '../../../../src/engine/common/time.ts';
import { syntheticProfiles } from '../../../../src/engine/series/synthetic.ts';
import { parseSite } from '../../../../src/engine/site/parse.ts';
import { listStandingAlarms } from '../../../../src/main/store/alarms.ts';
import { readScheduleInputs } from '../../../../src/main/store/scheduleContents.ts';
import { listSchedules } from '../../../../src/main/store/schedules.ts';
import { listWeather } from '../../../../src/main/store/weather.ts';
import { DAY, OPERATOR } from '../../../support/service.ts';
import { rigAt, smallSite } from './rig.ts';

const NEXT = addDays(DAY, 1);

const versions = (rig, day = NEXT) => listSchedules(rig.service.context.db, rig.siteId, day);
const approve = (rig, { id }) => rig.service.call('schedules.approve', { scheduleId: id, operator: OPERATOR });
const fallbackAlarm = (rig) =>
  listStandingAlarms(rig.service.context.db, rig.siteId).find(({ key }) => key === 'live.fallback');

/** Today's plan is approved, and tomorrow's waits, five minutes before midnight. */
async function beforeMidnight(settings, options = {}) {
  const rig = await rigAt('23:55', { ...options, settings: { appliesPlans: false } });
  await rig.tick();
  await approve(rig, versions(rig, DAY)[0]);
  await rig.service.call('live.configure', { siteId: rig.siteId, changes: settings });
  await rig.tick();
  expect(rig.outbox(NEXT)).toBeUndefined();
  return rig;
}

describe('with no forecast file', () => {
  test('the cycle forecasts today and tomorrow from history, and each only once', async () => {
    const rig = await rigAt('15:50', { historyDays: 10 });
    await rig.pass(30);
    expect(rig.outbox()).toMatchObject({ isSimulated: false });
    expect(rig.active()?.forecastOrigin).toMatchObject({
      issuedMs: Date.parse(`${DAY}T00:00:00+02:00`),
      historyDays: 10,
    });
    expect(versions(rig)).toMatchObject([{ state: 'active', forecastOrigin: { historyDays: 10 } }]);
  });

  test('readings and weather that are dropped in the folder are enough', async () => {
    const rig = await rigAt('16:10', { historyDays: 0 });
    await rig.tick();
    expect(rig.alarms()).toContain('live.today');
    const past = syntheticProfiles(rig.site, addDays(DAY, -6), DAY, 'actuals');
    rig.write('export.csv', rig.csv(past.startMs, rig.clock.nowMs - 4 * HOUR_MS, past));
    await rig.settle();
    await rig.tick();
    expect(rig.alarms()).not.toContain('live.today');
    expect(rig.active(NEXT)?.forecastOrigin?.weather).toEqual([]);

    const hours = Array.from({ length: 9 * 24 }, (_, hour) => past.startMs + hour * HOUR_MS);
    const rows = hours.map((ms, hour) => `${isoTime(ms, 'UTC')},${(7 + 4 * Math.sin(hour / 9)).toFixed(1)}`);
    rig.write('weather forecast.csv', `time,windSpeed\n${rows.join('\n')}\n`);
    const today = rig.active()?.forecastId;
    await rig.settle();
    await rig.tick();
    expect(rig.active(NEXT)?.forecastOrigin?.weather).toContain('windSpeed');
    expect(rig.active()?.forecastId).toBe(today);
  });

  test('past weather in the folder is not taken for measurements of PV', async () => {
    const rig = await rigAt('10:00', { historyDays: 0 });
    const rows = Array.from(
      { length: 72 },
      (_, i) => `${isoTime(rig.clock.nowMs - (72 - i) * HOUR_MS, 'UTC')},${i},300`,
    );
    rig.write('weather.csv', `time,temperature (°F),irradiance\n${rows.join('\n')}\n`);
    await rig.settle();
    expect(rig.measurements()).toEqual([]);
    expect(listWeather(rig.service.context.db, rig.siteId, 1)).toHaveLength(1);
  });

  test.each([
    ['a whole file', undefined],
    ['an edited forecast', 10],
  ])('a file with a hole leaves %s in force, with an alarm', async (_, historyDays) => {
    const rig = await rigAt('16:10', { historyDays });
    const { call } = rig.service;
    const preview = await call('dayAhead.preview', { siteId: rig.siteId, day: NEXT });
    if (preview.state === 'ready')
      await call('dayAhead.save', { previewId: preview.previewId, similarDay: preview.similarDays[0].day });
    await rig.tick();
    const { id } = rig.active(NEXT)!;
    const fromMs = rig.forecast.startMs + 24 * HOUR_MS;
    rig.write('forecast2.csv', rig.csv(fromMs, fromMs + 24 * HOUR_MS).replace(/^.*T1[0-4]:.*\n/gm, ''));
    await rig.settle();
    await rig.pass(2, 1);
    expect(versions(rig)).toMatchObject([{ id, state: 'active', staleReasons: [] }]);
    const alarms = listStandingAlarms(rig.service.context.db, rig.siteId);
    expect(alarms.map(({ message }) => message.en).join()).toMatch(/forecast2\.csv, 2026-06-19T10:00/);
  });

  test('a forecast of load that is named after the weather is still a forecast', async () => {
    const rig = await rigAt('10:00', { historyDays: 0 });
    rig.write('weather-based forecast.csv', rig.csv(rig.forecast.startMs, rig.forecast.startMs + 24 * HOUR_MS));
    await rig.settle();
    await rig.tick();
    expect(rig.active()?.forecastName).toBe('weather-based forecast.csv');
    expect(listWeather(rig.service.context.db, rig.siteId, 1)).toEqual([]);
  });
});

describe('when nobody has approved by midnight', () => {
  test('a site that has not chosen keeps waiting', async () => {
    const rig = await beforeMidnight({});
    await rig.pass(10);
    expect(rig.outbox(NEXT)).toBeUndefined();
    expect(rig.alarms()).toContain('live.today');
    expect(fallbackAlarm(rig)).toBeUndefined();
  });

  test('the valid proposal is applied, and stays marked until an operator approves a version', async () => {
    const rig = await beforeMidnight({ fallback: 'proposal' });
    const [proposal] = versions(rig);
    await rig.pass(5);
    expect(versions(rig)[0]).toMatchObject({ id: proposal.id, decision: { operator: null, fallback: 'proposal' } });
    await rig.service.call('live.correctNow', { siteId: rig.siteId });
    await rig.pass(5);
    expect(rig.active(NEXT)?.kind).toBe('correction');
    expect(rig.outbox(NEXT)).toMatchObject({ fallback: 'proposal', approvedBy: null });
    expect(rig.alarms()).not.toContain('live.today');
    expect(fallbackAlarm(rig)?.priority).toBe('medium');

    await approve(rig, await rig.service.call('plans.create', { siteId: rig.siteId, day: NEXT }));
    await rig.tick();
    expect(rig.outbox(NEXT)?.fallback).toBeUndefined();
    expect(fallbackAlarm(rig)).toBeUndefined();
  });

  test.each(['proposal', 'hold'])('%s keeps out a device that a waiting revision takes out', async (fallback) => {
    const rig = await beforeMidnight({ fallback });
    const { call } = rig.service;
    const fromMs = rig.forecast.startMs + 24 * HOUR_MS;
    const pins = [{ device: 'PV10', fromMs, toMs: fromMs + 13 * HOUR_MS, out: true }];
    const { previewId } = await call('plans.preview', { scheduleId: versions(rig)[0].id, pins });
    await call('plans.propose', { previewId });
    rig.write('forecast2.csv', rig.csv(fromMs, fromMs + 24 * HOUR_MS));
    await rig.settle();
    await rig.pass(5);
    const { periods } = rig.outbox(NEXT)!;
    expect(rig.outbox(NEXT)?.fallback).toBe(fallback);
    expect(periods[48].devices.PV10).toMatchObject({ kw: 0, kvar: 0 });
    expect(periods[48].devices.PV10.isUncapped).toBeFalsy();
    expect(periods[52].devices.PV10.isUncapped).toBe(true);
  });

  test('a shortfall carries into tomorrow: the plan that is applied starts from it', async () => {
    const rig = await rigAt('23:20', { waitsForApproval: true, settings: { appliesPlans: false } });
    const { call } = rig.service;
    await rig.tick();
    await approve(rig, versions(rig, DAY)[0]);
    await call('live.configure', { siteId: rig.siteId, changes: { fallback: 'proposal' } });
    await rig.pass(20);
    await call('live.enter', { siteId: rig.siteId, values: [{ channel: 'soc:ESS14', value: 0.15 }] });
    await rig.pass(25);
    const { id, decision, cause } = rig.active(NEXT)!;
    expect([decision?.fallback, cause?.en]).toEqual(['proposal', expect.stringContaining('another charge')]);
    expect(readScheduleInputs(rig.service.context.db, id).problem.start?.soc?.ESS14).toBeLessThan(0.25);
    expect(versions(rig).filter(({ kind }) => kind === 'plan')).toHaveLength(2);
  });

  test('a hold is re-run as a hold, and its broken limits ask for a plan', async () => {
    const example = smallSite();
    const rig = await beforeMidnight({ fallback: 'hold' });
    await rig.service.call('sites.save', {
      siteId: rig.siteId,
      site: { ...example, grid: { ...example.grid, maxImportKw: 2000 } },
    });
    await rig.pass(5);
    const { id: scheduleId, status } = rig.active(NEXT)!;
    const { schedule, costChange } = await rig.service.call('schedules.rerun', { scheduleId });
    expect([status, schedule.solver, costChange]).toEqual(['violated', 'none', 0]);
    expect(schedule.violations?.[0].remedy).toContain('Approve a plan');
  });

  test('a rejected proposal is not applied: the feeder is held', async () => {
    const rig = await beforeMidnight({ fallback: 'proposal' });
    await rig.service.call('schedules.reject', { scheduleId: versions(rig)[0].id, operator: OPERATOR });
    await rig.pass(5);
    expect(rig.outbox(NEXT)?.fallback).toBe('hold');
  });

  test.each(['rolling', 'twoStage'])('a hold under %s moves nothing, and only an operator ends it', async (scheme) => {
    const example = smallSite();
    const site = parseSite({
      ...example,
      grid: {
        ...example.grid,
        voltagePu: 0.95,
        tapChanger: { stepPu: 0.03, min: 0, max: 1, maxMovesPerDay: 1, costPerMove: 1 },
      },
      flexibleLoads: [{ id: 'FI24', bus: 24, maxKw: 50, compensationPerKwh: 0 }],
      compensators: [{ id: 'CB24', bus: 24, kind: 'capacitor', minKvar: 0, maxKvar: 300, stepKvar: 300 }],
    });
    const rig = await beforeMidnight({ fallback: 'hold', scheme }, { site });
    const last = rig.outbox()!.periods.at(-1)!;
    expect([last.tap, last.devices.CB24.kvar, last.devices.FI24.kw]).toEqual([1, 300, 50]);
    await rig.pass(10);

    const held = rig.outbox(NEXT)!;
    expect(held).toMatchObject({ fallback: 'hold', approvedBy: null, isSimulated: false });
    expect(held.periods).toHaveLength(96);
    const [idle, free] = [{ kw: 0, kvar: 0 }, { isUncapped: true }];
    for (const period of held.periods)
      expect(period).toMatchObject({
        tap: 1,
        devices: { CB24: { kvar: 300 }, ESS14: idle, ESS24: idle, FI24: idle, PV10: free, WG3: free },
      });
    expect(fallbackAlarm(rig)?.priority).toBe('high');
    expect((await rig.service.call('overview.get', { siteId: rig.siteId })).nextChanges).toEqual([]);
    await rig.service.call('live.correctNow', { siteId: rig.siteId });
    expect(versions(rig).at(-1)).toMatchObject({ kind: 'correction', state: 'proposed' });

    const { name, base64 } = await rig.service.call('transfer.export', { siteId: rig.siteId });
    await rig.service.call('transfer.import', { file: { name, base64 } });
  });

  test('the plan that waited is tested as soon as it replaces the hold', async () => {
    const rig = await beforeMidnight({ fallback: 'hold' });
    await rig.pass(6 * 60 + 25, 55);
    const cycles = rig.runs().length;
    await approve(rig, versions(rig)[0]);
    await rig.pass(2, 1);
    expect(rig.runs()).toHaveLength(cycles + 1);
    expect(rig.outbox(NEXT)?.fallback).toBeUndefined();
    expect(fallbackAlarm(rig)).toBeUndefined();
  });

  test('with no forecast at all, the hold goes out as unverified, once, until there is a plan', async () => {
    const rig = await rigAt('09:00', { historyDays: 0, settings: { fallback: 'proposal' } });
    await rig.tick();
    const held = rig.outbox();
    expect(held).toMatchObject({ fallback: 'hold', status: 'unverified', scheduleId: 0 });
    expect(held?.periods[40].devices).toMatchObject({ ESS14: { kw: 0 }, PV10: { isUncapped: true } });
    expect(fallbackAlarm(rig)?.message.en).toContain('could not be verified');
    expect((await rig.service.call('live.status', { siteId: rig.siteId })).unverifiedHold?.isWritten).toBe(true);
    await rig.restart();
    await rig.pass(20);
    expect(rig.outbox()).toEqual(held);

    rig.write('forecast.csv', rig.csv(rig.forecast.startMs, rig.forecast.startMs + 24 * HOUR_MS));
    await rig.settle();
    await rig.tick();
    expect(rig.outbox()?.status).not.toBe('unverified');
    expect(fallbackAlarm(rig)).toBeUndefined();
  });
});
