import { describe, expect, test } from 'vitest';
import { addDays, HOUR_MS } from '../../../../src/engine/common/time.ts';
import { exampleSite } from '../../../support/examples.ts';
import { at, DAY, faultCode, openDesk, openTestService, OPERATOR } from '../../../support/service.ts';
import { call as ask, from, metered } from '../live/metered.ts';
import { rigAt } from '../live/rig.ts';

const TOMORROW = addDays(DAY, 1);
const isIdle = (periods, device: string) =>
  periods.every(({ devices }) => !devices[device].kw && !devices[device].kvar);

async function deskAt(time: string, site = exampleSite()) {
  const desk = await openDesk(site);
  const today = await desk.activate();
  desk.clock.nowMs = at(time);
  const signed = (device: string) => ({ siteId: desk.siteId, device, operator: OPERATOR, note: 'Fire alarm' });
  const detail = (scheduleId: number) => desk.call('schedules.get', { scheduleId });
  const overview = () => desk.call('overview.get', { siteId: desk.siteId });
  return { ...desk, today, signed, detail, overview };
}

describe('a device that is out until further notice', () => {
  test('makes the plans that count on it stale, and stays out of every day until it returns', async () => {
    const { call, plan, approve, summary, clock, today, signed, detail, overview, storeForecast } =
      await deskAt('10:20');
    storeForecast(undefined, ['2026-06-17', '2026-06-22']);
    const tomorrow = await approve((await plan(TOMORROW)).id);

    const days = await call('outages.begin', signed('ESS14'));
    expect((await summary(today.id)).staleReasons).toEqual(['outage']);
    expect((await summary(tomorrow.id)).staleReasons).toEqual(['outage']);
    expect(days.map(({ day, proposed }) => [day, proposed.staleReasons])).toEqual([
      [DAY, []],
      [TOMORROW, []],
    ]);
    const { timeline } = await detail(days[0].proposed.id);
    expect(isIdle(timeline.slice(10), 'ESS14')).toBe(true);
    expect(isIdle(timeline.slice(0, 10), 'ESS14')).toBe(false);
    for (const { proposed } of days) await approve(proposed.id);
    await expect(call('outages.begin', signed('ESS14'))).rejects.toMatchObject(faultCode('outage.alreadyOut'));

    // Two days that nobody planned lie between.
    clock.nowMs = at('09:00') + 96 * HOUR_MS;
    const later = await approve((await plan('2026-06-22')).id);
    expect(isIdle((await detail(later.id)).timeline, 'ESS14')).toBe(true);
    expect((await overview()).devicesOut).toEqual([
      { device: 'ESS14', cause: 'outage', fromMs: at('10:20'), toMs: null, operator: OPERATOR, note: 'Fire alarm' },
    ]);

    const [back] = await call('outages.end', signed('ESS14'));
    expect(isIdle((await detail(back.proposed.id)).timeline.slice(9), 'ESS14')).toBe(false);
    expect((await overview()).devicesOut).toEqual([]);
    // A return changes nothing in the days that are over.
    for (const { proposed } of days) expect((await summary(proposed.id)).staleReasons).toEqual([]);
    await expect(call('outages.end', signed('ESS14'))).rejects.toMatchObject(faultCode('outage.notOut'));
  });

  test('is recorded with the revision that proposes it, and outlasts its rejection and a change of the pins', async () => {
    const { call, today, detail, overview } = await deskAt('10:20');
    const outages = [{ device: 'PV10', fromMs: at('12:00') }];
    const { previewId } = await call('plans.preview', { scheduleId: today.id, outages });
    expect((await overview()).devicesOut).toEqual([]);
    const revision = await call('plans.propose', { previewId, operator: OPERATOR });
    expect(revision.staleReasons).toEqual([]);
    await call('schedules.reject', { scheduleId: revision.id, operator: OPERATOR });
    expect((await overview()).active.staleReasons).toEqual(['outage']);

    // A script that sends a schedule's pins back, or none, leaves the outage as it is.
    for (const pins of [(await detail(revision.id)).pins, []]) {
      const { timeline } = await call('plans.preview', { scheduleId: today.id, pins });
      expect([isIdle(timeline.slice(11), 'PV10'), isIdle(timeline.slice(12), 'PV10')]).toEqual([false, true]);
    }
  });

  test('that is then removed from the site leaves its plans current', async () => {
    const { call, site, siteId, plan, signed, overview } = await deskAt('10:20');
    await call('outages.begin', signed('ESS14'));
    await call('sites.save', { siteId, site: { ...site, storage: site.storage.slice(1) } });
    expect((await plan()).staleReasons).toEqual([]);
    expect((await overview()).devicesOut).toEqual([]);
  });

  test('stays out when an edit renames it', async () => {
    const { call, site, siteId, plan, signed, detail, overview } = await deskAt('10:20');
    await call('outages.begin', signed('ESS14'));
    const storage = [{ ...site.storage[0], id: 'BESS14' }, site.storage[1]];
    await call('sites.save', { siteId, site: { ...site, storage } });
    expect((await overview()).devicesOut).toMatchObject([{ device: 'BESS14', operator: OPERATOR, note: 'Fire alarm' }]);
    const renewed = await plan();
    expect(renewed.staleReasons).toEqual([]);
    expect(isIdle((await detail(renewed.id)).timeline.slice(10), 'BESS14')).toBe(true);
  });

  test('is not also reported as tripped', async () => {
    const rig = await metered({ waitsForApproval: true, mishapAt: from('19:30', { tripped: ['SVC30'] }) });
    const isDoubted = async () => (await ask(rig, 'overview.get')).doubts.devices.length > 0;
    const hasAlarm = () => rig.alarms().some((key) => key.includes('SVC30'));
    await rig.pass(25);
    expect([await isDoubted(), hasAlarm()]).toEqual([true, true]);
    await ask(rig, 'outages.begin', { device: 'SVC30', operator: OPERATOR });
    expect([await isDoubted(), hasAlarm()]).toEqual([false, false]);
    await rig.pass(15);
    expect([await isDoubted(), hasAlarm()]).toEqual([false, false]);
  });

  test('goes with a site to a new data folder, but a later file takes nothing out there', async () => {
    const { call, siteId, clock, signed } = await deskAt('10:20');
    await call('outages.begin', signed('ESS14'));
    const laptop = await openTestService();
    laptop.clock.nowMs = clock.nowMs;
    async function carry() {
      const { name, base64 } = await call('transfer.export', { siteId });
      const merged = await laptop.call('transfer.import', { file: { name, base64 } });
      return (await laptop.call('outages.list', { siteId: merged.siteId })).map(({ device }) => device);
    }
    expect(await carry()).toEqual(['ESS14']);
    await call('outages.begin', signed('ESS24'));
    expect(await carry()).toEqual(['ESS14']);
  });

  test.each(['rolling', 'twoStage'])(
    'leaves the outbox under %s, also after midnight and a restart',
    async (scheme) => {
      const rig = await rigAt('22:05', { settings: { scheme } });
      const signed = { siteId: rig.siteId, device: 'ESS14', operator: OPERATOR };
      await rig.tick();
      expect(isIdle(rig.outbox(TOMORROW).periods, 'ESS14')).toBe(false);
      await rig.service.call('outages.begin', signed);
      await rig.tick();
      expect(isIdle(rig.outbox().periods.slice(88), 'ESS14')).toBe(true);
      await rig.restart();
      await rig.pass(150, 30);
      expect(isIdle(rig.outbox(TOMORROW).periods, 'ESS14')).toBe(true);
      expect(rig.active(TOMORROW).staleReasons).toEqual([]);
      await rig.service.call('outages.end', signed);
      await rig.tick();
      expect(isIdle(rig.outbox(TOMORROW).periods, 'ESS14')).toBe(false);
    },
  );

  test('stays out of a hold that has no forecast', async () => {
    const rig = await rigAt('09:00', { historyDays: 0, settings: { fallback: 'hold' } });
    await rig.tick();
    expect(isIdle(rig.outbox().periods, 'PV10')).toBe(false);
    await rig.service.call('outages.begin', { siteId: rig.siteId, device: 'PV10', operator: OPERATOR });
    await rig.tick();
    expect(isIdle(rig.outbox().periods.slice(36), 'PV10')).toBe(true);
  });
});

describe('tomorrow’s plan', () => {
  async function fillTonight({ call, approve, today, detail }: Awaited<ReturnType<typeof deskAt>>) {
    const pins = [{ device: 'ESS14', fromMs: at('18:00'), toMs: at('18:00') + 6 * HOUR_MS, kw: -250 }];
    const { previewId } = await call('plans.preview', { scheduleId: today.id, pins });
    const { id } = await approve((await call('plans.propose', { previewId })).id);
    expect((await detail(id)).timeline.at(-1).devices.ESS14.soc).toBeCloseTo(0.9, 3);
  }

  test('starts from the charge that tonight’s plan leaves, with live operation off', async () => {
    const desk = await deskAt('17:10');
    await fillTonight(desk);
    const { site, timeline, startCharges } = await desk.detail((await desk.plan(TOMORROW)).id);
    expect(startCharges[0]).toEqual({ device: 'ESS14', soc: expect.closeTo(0.9, 3) });
    const [{ energyKwh, chargeEfficiency, dischargeEfficiency }, { kw, soc }] = [
      site.storage[0],
      timeline[0].devices.ESS14,
    ];
    expect(soc).toBeCloseTo(0.9 - (kw > 0 ? kw / dischargeEfficiency : kw * chargeEfficiency) / energyKwh, 3);
  });

  test('starts from a charge that was typed in, carried on under the active plan', async () => {
    const { call, siteId, plan, detail, overview } = await deskAt('23:50');
    await call('live.enter', { siteId, values: [{ channel: 'soc:ESS14', value: 0.2 }] });
    const { startCharges } = await detail((await plan(TOMORROW)).id);
    expect(Math.abs(startCharges[0].soc - 0.2)).toBeLessThan(0.06);
    expect((await overview()).tomorrow.otherCharges).toEqual([]);
  });

  test('is marked when tonight is then changed, and planned again with all sites', async () => {
    const desk = await deskAt('17:10');
    const early = await desk.plan(TOMORROW);
    expect(await desk.call('board.planTomorrow', {})).toEqual([]);
    await fillTonight(desk);
    expect((await desk.overview()).tomorrow.otherCharges).toEqual([
      { device: 'ESS14', soc: expect.closeTo(0.5, 3), leftSoc: expect.closeTo(0.9, 3) },
    ]);
    const [{ proposed }] = await desk.call('board.planTomorrow', {});
    expect((await desk.overview()).tomorrow).toEqual({ version: proposed, otherCharges: [] });
    expect((await desk.summary(early.id)).state).toBe('superseded');
  });
});
