import { describe, expect, test } from 'vitest';
import { addDays } from '../../../../src/engine/common/time.ts';
import { parseSite } from '../../../../src/engine/site/parse.ts';
import { headlineOf } from '../../../../src/renderer/components/schedule/weighing.ts';
import { verdictOf } from '../../../../src/renderer/views/overview/concerns.ts';
import { exampleSite } from '../../../support/examples.ts';
import { at, DAY, openDesk, OPERATOR } from '../../../support/service.ts';
import { call, from, metered, present, typing } from '../live/metered.ts';

async function deskAt(time: string, site = exampleSite()) {
  const desk = await openDesk(site);
  const today = await desk.activate();
  desk.clock.nowMs = at(time);
  const { siteId } = desk;
  return {
    ...desk,
    today,
    preview: (pins) => desk.call('plans.preview', { scheduleId: today.id, pins }),
    weigh: (scheduleId: number) => desk.call('schedules.weigh', { scheduleId }),
    read: (values: Record<string, number>) =>
      desk.call('live.enter', {
        siteId,
        values: Object.entries(values).map(([channel, value]) => ({ channel, value })),
      }),
  };
}

const pin = (device: string, from: string, to: string, setting: object) => ({
  device,
  fromMs: at(from),
  toMs: at(to),
  ...setting,
});
const CLOUD_BANK = { load: 0.92, pv: 0.03, wind: 0.03 };
const lowVoltage = ({ limits }) =>
  limits.find(({ kind, side, timing }) => kind + side + timing === 'voltageminpresent');

describe('approving against not approving', () => {
  test('starts from the alarm’s voltage, and foretells the one that the feeder then has', async () => {
    const rig = await metered({ waitsForApproval: true, mishapAt: from('19:30', { sourcePu: 0.97 }) });
    await rig.pass(15);
    const { now, proposals } = await call(rig, 'overview.get');
    const worst = Math.max(...now.breaches.map(({ amount }) => amount));
    const weighing = await rig.service.call('schedules.weigh', { scheduleId: proposals[0].id });
    const outcome = lowVoltage(weighing);
    expect(outcome).toMatchObject({ effect: 'clears', without: expect.closeTo(0.95 - worst, 6) });
    expect(weighing.totals.a.minVoltagePu).toBeLessThanOrEqual(outcome.without);
    expect(weighing.totals.b.minVoltagePu).toBeGreaterThanOrEqual(0.95);
    expect(weighing.firstMoves.length).toBeGreaterThan(0);

    await rig.service.call('schedules.approve', { scheduleId: proposals[0].id, operator: OPERATOR });
    await rig.pass(5);
    expect((await call(rig, 'overview.get')).now.period.minVoltagePu).toBeCloseTo(outcome.with, 3);
    expect(present(rig)).not.toContain('present:voltage:min');
  });

  test('charges a correction with its own cost, and not with that of the weather', async () => {
    const { call, siteId, read, weigh, today, summary } = await deskAt('12:05');
    await read(CLOUD_BANK);
    const { scheduleId } = await call('live.correctNow', { siteId });
    const { totals, basis, fromMs } = await weigh(scheduleId);
    expect([basis, fromMs]).toEqual(['measured', at('12:15')]);
    const ofTheDay = (await summary(scheduleId)).dayCost - today.dayCost;
    expect(Math.abs(totals.b.cost - totals.a.cost)).toBeLessThan(ofTheDay / 5);
    expect((await summary(scheduleId)).cause.en).not.toContain('CNY');
  });

  test('says that a plan from before the alarm does not clear it, and that one made now does', async () => {
    const { plan, read, weigh } = await deskAt('12:05');
    const before = await plan();
    await read(CLOUD_BANK);
    expect(lowVoltage(await weigh(before.id)).effect).toBe('stays');
    const outcome = lowVoltage(await weigh((await plan()).id));
    expect(outcome.with).toBeGreaterThan(0.949);
    expect(outcome.without).toBeLessThan(0.945);
  });

  test('does not call the feeder sound once the readings have stopped under an alarm', async () => {
    const { rig, read } = await typing({ waitsForApproval: true });
    await read({ load: 1.08, pv: 0, wind: 0 });
    await rig.pass(35);
    await rig.service.call('live.configure', { siteId: rig.siteId, changes: { isOn: false } });
    const overview = await call(rig, 'overview.get');
    expect(overview.now.source).toBe('plan');
    expect(verdictOf(overview).text).toMatch(/when the readings stopped, 35 minutes ago\. Voltage at bus 18/);
    const weighed = await rig.service.call('schedules.weigh', { scheduleId: overview.proposals[0].id });
    expect(headlineOf(weighed)[0]).toBe('unseen');
    expect(weighed.totals.a.minVoltagePu).toBeLessThan(0.945);
  });

  test('is made afresh for a new episode, though the last one’s correction still waits', async () => {
    const { rig, read } = await typing({ waitsForApproval: true });
    const waiting = async () => (await call(rig, 'overview.get')).proposals.map(({ id }) => id);
    const heavy = { load: 1.05, pv: 0, wind: 0 };
    await read(heavy);
    const [first] = await waiting();
    await read({ load: 0.7, pv: 0.1, wind: 0.3 });
    expect([present(rig), await waiting()]).toEqual([[], [first]]);
    await read(heavy, 15);
    expect((await waiting())[0]).toBeGreaterThan(first);
  });

  test('shows a unit that is taken out at nothing, whatever its ramp', async () => {
    const site = exampleSite();
    const unit = { id: 'GT', bus: 29, kind: 'dispatchable', ratedKw: 600, costPerKwh: 0.01, rampDownKwPerHour: 100 };
    const { call, siteId, weigh } = await deskAt(
      '10:20',
      parseSite({ ...site, generators: [...site.generators, unit] }),
    );
    const [{ proposed }] = await call('outages.begin', { siteId, device: 'GT', operator: OPERATOR });
    expect((await weigh(proposed.id)).firstMoves).toContainEqual(
      expect.objectContaining({ device: 'GT', quantity: 'kw', to: 0 }),
    );
  });

  test('warns of a change that breaks a limit', async () => {
    const site = exampleSite();
    const { preview } = await deskAt('10:20', { ...site, grid: { ...site.grid, maxImportKw: 2700 } });
    const { weighing } = await preview([
      ...site.storage.map(({ id }) => pin(id, '19:00', '20:00', { kw: -250 })),
      ...site.flexibleLoads.map(({ id }) => pin(id, '19:00', '20:00', { out: true })),
    ]);
    expect(weighing.limits).toContainEqual(
      expect.objectContaining({
        kind: 'tieLine',
        timing: 'foreseen',
        effect: 'breaks',
        timeMs: at('19:00'),
        bound: 2700,
      }),
    );
  });

  test('with nothing measured is the difference of the two plans, and with no plan in force is nothing', async () => {
    const { preview, plan, weigh } = await deskAt('10:20');
    const { weighing, costChange } = await preview([pin('ESS24', '17:00', '20:00', { out: true })]);
    expect(weighing).toMatchObject({ basis: 'planned', limits: [] });
    expect(weighing.totals.b.cost - weighing.totals.a.cost).toBeCloseTo(costChange, 2);
    expect(await weigh((await plan(addDays(DAY, 1))).id)).toBeNull();
  });

  test('does not credit the active plan with a device that is out', async () => {
    const { call, siteId, weigh, today } = await deskAt('10:20');
    const [{ proposed }] = await call('outages.begin', { siteId, device: 'ESS14', operator: OPERATOR });
    const { totals, changes, orderedWhileOut } = await weigh(proposed.id);
    expect(orderedWhileOut).toEqual(['ESS14']);
    expect(new Set(changes.filter(({ device }) => device === 'ESS14').map(({ to }) => to))).toEqual(new Set([0]));
    // With the battery's earnings, the active plan would be the cheaper by far.
    expect(Math.abs(totals.b.cost - totals.a.cost)).toBeLessThan((proposed.dayCost - today.dayCost) / 5);
  });
});

describe('a pin that cannot be kept', () => {
  test('is reported from the hour in which the battery empties or fills', async () => {
    const { preview, site } = await deskAt('10:20');
    const { unmetPins, schedule, timeline } = await preview([pin('ESS14', '10:00', '20:00', { kw: 250 })]);
    const { energyKwh, socMin, dischargeEfficiency } = site.storage[0];
    const hours = ((timeline[9].devices.ESS14.soc - socMin) * energyKwh * dischargeEfficiency) / 250;
    expect(unmetPins).toMatchObject([
      {
        device: 'ESS14',
        fromMs: at(`${10 + Math.floor(hours)}:00`),
        toMs: at('20:00'),
        reason: 'The battery empties.',
      },
    ]);
    expect(schedule.unmetPins).toEqual(unmetPins);
    expect((await preview([pin('ESS14', '10:00', '20:00', { kw: -250 })])).unmetPins).toMatchObject([
      { reason: 'The battery fills up.' },
    ]);
    expect((await preview([pin('ESS14', '10:00', '11:00', { kw: 250 })])).unmetPins).toEqual([]);
  });

  test('names the weather, an outage or a later pin as the cause', async () => {
    const { preview } = await deskAt('10:20');
    const { unmetPins } = await preview([
      pin('PV10', '22:00', '23:00', { kw: 200 }),
      pin('SVC30', '12:00', '15:00', { kvar: 300 }),
      pin('SVC30', '13:00', '14:00', { out: true }),
      pin('SVC30', '14:00', '15:00', { kvar: 200 }),
    ]);
    expect(unmetPins.map(({ device, fromMs, reason }) => [device, fromMs, reason])).toEqual([
      ['PV10', at('22:00'), 'Less power than that is available.'],
      ['SVC30', at('13:00'), 'The device is out.'],
      ['SVC30', at('14:00'), 'A later pin sets it otherwise.'],
    ]);
  });

  test('on a device that has tripped says so', async () => {
    const rig = await metered({ mishapAt: from('19:30', { tripped: ['SVC30'] }) });
    await rig.pass(25);
    const pins = [pin('SVC30', '21:00', '22:00', { kvar: 300 })];
    const { unmetPins } = await rig.service.call('plans.preview', { scheduleId: rig.active().id, pins });
    expect(unmetPins).toMatchObject([{ device: 'SVC30', reason: 'The device has tripped.' }]);
  });
});
