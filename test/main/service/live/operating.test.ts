import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { planToday } from '../../../../src/main/service/live/dayPlans.ts';
import { operatorOf } from '../../../../src/main/service/live/operator.ts';
import { openService } from '../../../../src/main/service/service.ts';
import { readScheduleInputs } from '../../../../src/main/store/scheduleContents.ts';
import { exampleSite } from '../../../support/examples.ts';
import { at, DAY, faultCode, OPERATOR } from '../../../support/service.ts';
import { rigAt } from './rig.ts';

const TOMORROW = '2026-06-19';
const proposals = (rig) => rig.service.call('schedules.proposals', { siteId: rig.siteId, fromDay: DAY });
const approve = (rig, scheduleId) => rig.service.call('schedules.approve', { scheduleId, operator: OPERATOR });

describe('planning', () => {
  test('a renewable unit that is taken out or pinned is never ordered to give all that it can', async () => {
    const rig = await rigAt('16:10');
    await rig.tick();
    const fromMs = at('12:00') + 24 * 3_600_000;
    const span = { fromMs, toMs: fromMs + 3_600_000 };
    const pins = [
      { device: 'PV10', ...span, out: true },
      { device: 'WG3', ...span, kw: 590 },
    ];
    const { previewId } = await rig.service.call('plans.preview', { scheduleId: rig.active(TOMORROW)!.id, pins });
    await approve(rig, (await rig.service.call('plans.propose', { previewId })).id);
    const { periods } = rig.outbox(TOMORROW)!;
    expect(periods[48].devices.PV10).toEqual({ kw: 0, kvar: 0 });
    expect(periods[48].devices.WG3).toEqual({ kw: 590, kvar: expect.any(Number) });
    expect(periods[52].devices).toMatchObject({ PV10: { isUncapped: true }, WG3: { isUncapped: true } });
  });

  test('tomorrow is planned once at the set time, waits for approval, and stays away once rejected', async () => {
    const rig = await rigAt('22:20', { settings: { planAt: '22:30', appliesPlans: false } });
    await rig.tick();
    expect(rig.outbox()).toBeUndefined();
    expect(rig.alarms()).toContain('live.today');
    await approve(rig, (await proposals(rig))[0].id);
    expect(rig.outbox()).toMatchObject({ day: DAY, version: 1, approvedBy: OPERATOR, isSimulated: false });

    expect(rig.runs()).toEqual([]);
    await rig.pass(5);
    expect(rig.runs()).toHaveLength(1);
    expect((await proposals(rig)).filter(({ day }) => day === TOMORROW)).toEqual([]);
    await rig.pass(5);
    const [plan] = await proposals(rig);
    expect(plan).toMatchObject({ day: TOMORROW, stepMinutes: 15 });
    await rig.service.call('schedules.reject', { scheduleId: plan.id, operator: OPERATOR, note: 'No.' });
    await rig.restart();
    await rig.pass(10);
    expect((await proposals(rig)).filter(({ day }) => day === TOMORROW)).toEqual([]);
    expect(rig.outbox(TOMORROW)).toBeUndefined();
    expect(rig.alarms()).toContain('live.tomorrow');
    expect(rig.alarms()).not.toContain('live.today');
  });

  test.each([
    ['valid', 4000, 'optimal'],
    ['all', 300, 'violated'],
    ['valid', 300, undefined],
  ])(
    'with no operator, approving %s with %d kW of import activates a waiting plan: %s',
    async (approves, maxImportKw, status) => {
      const site = exampleSite();
      site.grid.maxImportKw = maxImportKw;
      const rig = await rigAt('23:50', { days: 1, site, settings: { isOn: false } });
      const { siteId } = rig;
      await rig.service.call('plans.create', { siteId, day: DAY });
      await planToday({ ...operatorOf(rig.service.context).liveOf(siteId), approves });
      expect(rig.outbox()?.status).toBe(status);
      expect(rig.runs('plan')).toEqual([]);
    },
  );

  test('a battery added in mid-day is planned for, and the cycle goes on', async () => {
    const rig = await rigAt('21:50', { days: 1 });
    await rig.tick();
    const site = { ...rig.site, storage: [...rig.site.storage, { ...rig.site.storage[0], id: 'ESS9' }] };
    await rig.service.call('sites.save', { siteId: rig.siteId, site });
    await rig.pass(15);
    expect(rig.outbox().periods.at(-1).devices).toHaveProperty('ESS9');
    expect(rig.runs().map(({ outcome }) => outcome)).not.toContain('failed');
  });
});

describe('typed values', () => {
  test('correct the plan with no link and live operation off', async () => {
    const rig = await rigAt('20:05', { days: 1, waitsForApproval: true });
    const { siteId } = rig;
    await rig.tick();
    await rig.service.call('live.configure', { siteId, changes: { isOn: false } });
    expect(rig.alarms().filter((key) => key.startsWith('live.'))).toEqual([]);
    const values = [
      { channel: 'load', value: 3100, unit: 'kW' },
      { channel: 'soc:ESS14', value: 0.85 },
    ];
    const [load] = await rig.service.call('live.enter', { siteId, values, operator: OPERATOR });
    expect(load).toMatchObject({ value: 3100 / 3715, source: 'typed', quality: 'good', timeMs: at('20:05') });

    const run = await rig.service.call('live.correctNow', { siteId, operator: OPERATOR });
    expect(run).toMatchObject({ kind: 'forced', outcome: 'corrected', timeMs: at('20:15') });
    const { start, horizon } = readScheduleInputs(rig.service.context.db, run.scheduleId).problem;
    expect(start.soc.ESS14).toBeCloseTo(0.85 - rig.outbox().periods[80].devices.ESS14.kw / 0.95 / 6 / 1200, 3);
    expect(horizon.series.load[0]).toBeGreaterThan(rig.forecast.columns.load[81] + 0.03);
  });

  test('that are impossible are refused together, and nothing is stored', async () => {
    const rig = await rigAt('22:50');
    const values = [
      { channel: 'pv', value: 0.2 },
      { channel: 'soc:ESS14', value: 550, unit: 'percent' },
      { channel: 'soc:ESS99', value: 0.5 },
    ];
    await expect(rig.service.call('live.enter', { siteId: rig.siteId, values })).rejects.toThrow(
      /soc:ESS14.*from 0 to 100%\.\nsoc:ESS99.*Use one of/,
    );
    expect(rig.measurements()).toEqual([]);
  });
});

test('an activation that could not reach the outbox raises an alarm, and is made up for', async () => {
  const rig = await rigAt('22:50', { days: 1 });
  mkdirSync(dirname(rig.folders.outbox));
  writeFileSync(rig.folders.outbox, 'a file in the way');
  await rig.tick();
  expect(rig.alarms()).toContain('live.outbox');
  await rig.restart(() => rmSync(rig.folders.outbox));
  await rig.tick();
  expect(rig.outbox().scheduleId).toBe(rig.active().id);
  expect(readdirSync(rig.folders.outbox)).toEqual(['.feederdesk-outbox-owner.1', `${DAY}.json`]);
  expect(rig.alarms()).not.toContain('live.outbox');

  // The control system may take the file away. It is not sent again.
  rmSync(`${rig.folders.outbox}/${DAY}.json`);
  await rig.pass(5);
  expect(rig.outbox()).toBeUndefined();
});

test.each([
  [{ host: '' }, 'request.invalid'],
  [{ registers: [{ channel: 'frequency', address: 0 }] }, 'modbus.channel'],
  [{ registers: [0, 1].map((address) => ({ channel: 'load', address })) }, 'modbus.channel'],
  [{ registers: [{ channel: 'soc:ESS14', address: 0, unit: 'kW' }] }, 'modbus.unit'],
  [{ registers: [{ channel: 'load', address: 0, scale: 0 }] }, 'modbus.scale'],
  [{ registers: [{ channel: 'load', address: 65535, type: 'float32' }] }, 'modbus.address'],
])('the link %j is refused before anything is contacted', async (change, code) => {
  const rig = await rigAt('22:50');
  const modbus = { ...rig.modbus, ...change };
  await expect(rig.service.call('live.testLink', { siteId: rig.siteId, modbus })).rejects.toMatchObject(
    faultCode(code),
  );
  expect(rig.link.connections).toBe(0);
});

test('a second service on the same data folder is told so', async () => {
  const rig = await rigAt('22:50');
  const second = openService({ dataDir: rig.service.context.dataDir, isResident: true });
  await expect(second).rejects.toThrow(`(pid ${process.pid}) is already operating this data folder`);
});
