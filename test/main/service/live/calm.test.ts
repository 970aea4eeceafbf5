import { expect, test } from 'vitest';
import { HOUR_MS } from '../../../../src/engine/common/time.ts';
import { parseSite } from '../../../../src/engine/site/parse.ts';
import { readScheduleInputs } from '../../../../src/main/store/scheduleContents.ts';
import { listSchedules } from '../../../../src/main/store/schedules.ts';
import { at, DAY, OPERATOR } from '../../../support/service.ts';
import { rigAt, smallSite } from './rig.ts';

const enter = (rig, values: Record<string, number>) =>
  rig.service.call('live.enter', {
    siteId: rig.siteId,
    values: Object.entries(values).map(([channel, value]) => ({ channel, value })),
  });
const corrections = (rig) =>
  listSchedules(rig.service.context.db, rig.siteId, DAY).filter(({ kind }) => kind === 'correction');

test('a rejected correction does not return before the next cycle, while the breach stays as it is', async () => {
  const rig = await rigAt('10:01', { waitsForApproval: true });
  await rig.tick();
  const overload = async () => {
    await enter(rig, { load: 1.25, pv: 0.1, wind: 0.1 });
    await rig.pass(5);
  };
  await overload();
  const { id } = corrections(rig).at(-1)!;
  await rig.service.call('schedules.reject', { scheduleId: id, operator: OPERATOR });
  for (let step = 0; step < 9; step++) await overload();
  expect(corrections(rig).at(-1)?.id).toBe(id);
  for (let step = 0; step < 2; step++) await overload();
  expect(corrections(rig).at(-1)?.id).toBeGreaterThan(id);
});

test('the first charge to be read counts in the quarter-hour in which it comes', async () => {
  const rig = await rigAt('12:02');
  await rig.tick();
  await enter(rig, { 'soc:ESS14': 0.33, load: 1.25, pv: 0.1, wind: 0.1 });
  await rig.pass(1, 1);
  const { horizon, start } = readScheduleInputs(rig.service.context.db, corrections(rig).at(-1)!.id).problem;
  expect([horizon.timesMs[0], start?.soc?.ESS14]).toEqual([at('12:00'), 0.33]);
});

test.each([
  ['a revision of a plan under way', '22:01'],
  ['a plan of a day that starts short', '00:01'],
])('%s does not charge into an overload', async (_, time) => {
  const small = smallSite();
  const isRevision = time === '22:01';
  const storage = small.storage.map((one) => ({ ...one, socStart: 0.1, socEnd: 0.9 }));
  const site = parseSite({
    ...small,
    storage,
    grid: { ...small.grid, reserveKw: 0, maxImportKw: isRevision ? 3100 : 1000 },
  });
  const rig = await rigAt(time, { site, waitsForApproval: true });
  await rig.tick();
  const { call } = rig.service;
  const [{ id: scheduleId }] = listSchedules(rig.service.context.db, rig.siteId, DAY);
  if (isRevision) await enter(rig, { 'soc:ESS14': 0.1, 'soc:ESS24': 0.1 });
  const pins = [{ device: 'ESS14', fromMs: at('23:00'), toMs: at('23:00') + HOUR_MS, out: true }];
  const { schedule } = await (isRevision
    ? call('plans.preview', { scheduleId, pins })
    : call('schedules.get', { scheduleId }));
  const overloaded = schedule.periods.filter(({ gridKw }) => gridKw > site.grid.maxImportKw + 0.1);
  expect(overloaded.filter(({ devices }) => Math.min(devices.ESS14.kw, devices.ESS24.kw) < -0.1)).toEqual([]);
  expect(schedule.shortfallKwh).toBeGreaterThan(0);
});
