import { expect, test } from 'vitest';
import { sum } from '../../../../src/engine/common/numbers.ts';
import { addDays, QUARTER_HOUR_MS } from '../../../../src/engine/common/time.ts';
import { parseSite } from '../../../../src/engine/site/parse.ts';
import { readSchedule } from '../../../../src/main/store/scheduleContents.ts';
import type { LiveRig } from '../../../support/liveRig.ts';
import { DAY } from '../../../support/service.ts';
import { rigAt, smallSite } from './rig.ts';

const NEXT = addDays(DAY, 1);
const at = (clock: string, day = DAY) => Date.parse(`${day}T${clock}:00+02:00`);

/** Its plan is 400 kWh in the cheap hour before midnight, and the rest after it. */
const depotSite = (energyKwh: number) =>
  parseSite({
    ...smallSite(),
    tariff: [
      { from: '00:00', price: 0.3 },
      { from: '07:00', price: 0.7 },
      { from: '23:00', price: 0.2 },
    ],
    shiftableLoads: [{ id: 'Depot', bus: 24, maxKw: 400, windows: [{ from: '23:00', to: '02:00', energyKwh }] }],
  });

/** Lives until a time, and gives the kWh that the depot really draws meanwhile. */
async function drawnUntil(rig: LiveRig, toMs: number): Promise<number> {
  const channel = rig.simulator.channels.findIndex(({ label }) => label === 'kw:Depot');
  let kwh = 0;
  while (rig.clock.nowMs < toMs) {
    await rig.pass(5);
    if (rig.clock.nowMs % QUARTER_HOUR_MS > QUARTER_HOUR_MS / 2) kwh -= rig.simulator.now().values[channel] / 4;
  }
  return kwh;
}

async function rigWithTrip(energyKwh: number, fromMs: number, toMs: number) {
  const rig = await rigAt('22:45', {
    site: depotSite(energyKwh),
    hasModbus: true,
    meters: ['load', 'pv', 'wind', 'soc:ESS14', 'soc:ESS24', 'kw:Depot'],
    mishapAt: (timeMs) => (fromMs <= timeMs && timeMs < toMs ? { tripped: ['Depot'] } : undefined),
  });
  await rig.tick();
  return rig;
}

const orderedKwh = (rig: LiveRig, day: string) =>
  -sum(
    rig
      .outbox(day)!
      .periods.filter(({ time }) => time.slice(11) < '12')
      .map(({ time, end, devices }) => (devices.Depot.kw * (Date.parse(end) - Date.parse(time))) / 3_600_000),
  );

test('what a depot misses before midnight is made up after it', async () => {
  const rig = await rigWithTrip(800, at('23:15'), at('23:45'));
  expect(orderedKwh(rig, NEXT)).toBeCloseTo(400, 1);
  const eveningKwh = await drawnUntil(rig, at('00:00', NEXT));
  expect(eveningKwh).toBeLessThan(210);
  const morningKwh = await drawnUntil(rig, at('02:00', NEXT));
  expect(Math.abs(eveningKwh + morningKwh - 800)).toBeLessThan(4);
});

test('a depot that can no longer be served is said to be short', async () => {
  const rig = await rigWithTrip(1150, at('23:15'), at('23:45'));
  const eveningKwh = await drawnUntil(rig, at('00:00', NEXT));
  await rig.pass(20);
  const { deviceNotes } = readSchedule(rig.service.context.db, rig.active(NEXT)!.id);
  expect(deviceNotes).toMatchObject([{ device: 'Depot', shortKwh: expect.closeTo(1150 - eveningKwh - 800, 0) }]);
  expect(orderedKwh(rig, NEXT)).toBeCloseTo(800, 1);
});

test('the hold at midnight draws what the evening left', async () => {
  const rig = await rigAt('22:45', { site: depotSite(1000), settings: { appliesPlans: false } });
  await rig.tick();
  const [today] = await rig.service.call('schedules.list', { siteId: rig.siteId, day: DAY });
  await rig.service.call('schedules.approve', { scheduleId: today.id, operator: 'Operator A' });
  await rig.service.call('live.configure', { siteId: rig.siteId, changes: { fallback: 'hold' } });
  await rig.pass(90, 15);
  expect(rig.outbox(NEXT)?.fallback).toBe('hold');
  expect(orderedKwh(rig, NEXT)).toBeCloseTo(600, 1);
});

test('the corrections for a depot’s outage and return say what they are for', async () => {
  const rig = await rigAt('23:01', { site: depotSite(800) });
  await rig.tick();
  const causeAfter = async (name: 'outages.begin' | 'outages.end') => {
    await rig.service.call(name, { siteId: rig.siteId, device: 'Depot', operator: 'Operator A' });
    await rig.pass(15);
    return rig.runs('plan').findLast(({ timeMs }) => timeMs < at('00:00', NEXT))!.summary.en;
  };
  expect(await causeAfter('outages.begin')).toContain('no longer counts on what is out of service');
  expect(await causeAfter('outages.end')).toContain('gives each load the energy that it is due');
});

test('a depot that is renamed at night is still due only what it lacks', async () => {
  const site = depotSite(800);
  const rig = await rigAt('22:45', { site });
  await rig.tick();
  await rig.pass(90, 15);
  const shiftableLoads = [{ ...site.shiftableLoads![0], id: 'Buses' }];
  await rig.service.call('sites.save', { siteId: rig.siteId, site: { ...site, shiftableLoads } });
  await rig.pass(1, 1);
  expect(rig.active(NEXT)).toMatchObject({ startMs: at('00:15', NEXT), staleReasons: [] });
  const morning = rig.outbox(NEXT)!.periods.slice(0, 8);
  expect(-sum(morning.map(({ devices }) => devices.Buses.kw / 4))).toBeCloseTo(400, 1);
});
