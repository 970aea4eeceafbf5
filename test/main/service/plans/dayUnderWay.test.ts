import { describe, expect, test } from 'vitest';
import { sum } from '../../../../src/engine/common/numbers.ts';
import { addDays, HOUR_MS } from '../../../../src/engine/common/time.ts';
import { parseSite } from '../../../../src/engine/site/parse.ts';
import type { Site } from '../../../../src/engine/site/schema.ts';
import { exampleSite } from '../../../support/examples.ts';
import { at, DAY, openDesk, OPERATOR } from '../../../support/service.ts';

const DEPOT = { id: 'Depot', bus: 24, maxKw: 400, windows: [{ from: '00:00', to: '06:00', energyKwh: 2300 }] };
const site = parseSite({ ...exampleSite(), shiftableLoads: [DEPOT] });

async function openDepot() {
  const desk = await openDesk(site);
  const { call, siteId, clock } = desk;
  const detail = (scheduleId: number) => call('schedules.get', { scheduleId });
  async function replan(time?: string, day = DAY) {
    if (time) clock.nowMs = at(time);
    const { id } = await call('plans.create', { siteId, day, stepMinutes: 15 });
    await desk.approve(id);
    return detail(id);
  }
  async function outage(name: 'outages.begin' | 'outages.end', time: string) {
    clock.nowMs = at(time);
    const [{ proposed }] = await call(name, { siteId, device: 'Depot', operator: OPERATOR });
    await desk.approve(proposed.id);
    return detail(proposed.id);
  }
  await replan(undefined, addDays(DAY, -1));
  await replan();
  return { ...desk, detail, replan, outage, overview: () => call('overview.get', { siteId }) };
}

const drawnKwh = (timeline, id: string) =>
  -sum(timeline.map(({ devices, minutes }) => (devices[id].kw * minutes) / 60));

const renamed = <Item extends { id: string }>(items: Item[]) => items.map((one) => ({ ...one, id: `New ${one.id}` }));

function withBus({ network }: Site) {
  const bus = { ...network.buses.at(-1), id: 99, loadKw: 0, loadKvar: 0 };
  const branch = { ...network.branches[0], from: 2, to: 99 };
  return { network: { ...network, buses: [bus, ...network.buses], branches: [...network.branches, branch] } };
}

describe('an edit while the day is under way', () => {
  test.each([
    ['renames a compensator', { compensators: renamed(site.compensators) }],
    ['renames the depot and the batteries', { shiftableLoads: renamed([DEPOT]), storage: renamed(site.storage) }],
    ['adds a battery', { storage: [...site.storage, { ...site.storage[0], id: 'ESS5', bus: 5 }] }],
    ['removes a compensator', { compensators: site.compensators.slice(1) }],
    ['removes a battery', { storage: site.storage.slice(0, 1) }],
    ['removes a generator', { generators: site.generators.slice(1) }],
    ['adds a generator', { generators: [...site.generators, { ...site.generators[0], id: 'G5', bus: 5 }] }],
    ['adds a bus', withBus(site)],
  ])('that %s keeps the hours that have run, the charge and the deliveries', async (_, change) => {
    const { call, siteId, clock, replan, outage, overview } = await openDepot();
    await outage('outages.begin', '01:00');
    const before = await outage('outages.end', '02:00');
    const shortKwh = 2300 - drawnKwh(before.timeline, 'Depot');
    expect(shortKwh).toBeGreaterThan(299);
    clock.nowMs = at('03:05');
    await call('live.enter', { siteId, values: [{ channel: 'soc:ESS14', value: 0.77 }] });
    const actual = async () => (await call('history.actual', { siteId, day: DAY })).totals?.actual.cost;
    await call('live.enter', { siteId, values: [{ channel: 'load', value: 0.5 }] });
    const unedited = await replan('03:20');
    const billed = async () => (await call('history.bill', { siteId, fromDay: DAY, toDay: DAY })).totals[0];
    const [cost, bill] = [await actual(), await billed()];

    const edited = parseSite({ ...site, ...change });
    await call('sites.save', { siteId, site: edited });
    const after = await replan();
    const past = ({ timeline }) => timeline.slice(0, 13).map(({ gridKw, cost }) => [gridKw, cost]);
    expect(after.summary.startMs).toBe(at('03:15'));
    expect(past(after)).toEqual(past(unedited));
    expect(after.startCharges[0].soc).toBe(unedited.startCharges[0].soc);
    expect(drawnKwh(after.timeline, edited.shiftableLoads[0].id)).toBeCloseTo(2300 - shortKwh, 1);
    expect((await overview()).unserved).toMatchObject([{ shortKwh: expect.closeTo(shortKwh, 0) }]);
    expect(await actual()).toBeCloseTo(cost, 3);
    const { voltagePu, busIds } = await call('schedules.network', { scheduleId: after.summary.id });
    expect(voltagePu.map((row) => row.length)).toEqual(after.timeline.map(() => busIds.length));
    expect((await billed()).saving).toBeCloseTo(bill.saving, 2);
    expect((await billed()).actual.shiftableKwh).toBeCloseTo(drawnKwh(before.timeline.slice(0, 13), 'Depot'), 1);
  });

  test('gives tomorrow the charge that today leaves a renamed battery', async () => {
    const { call, siteId, clock, replan, detail, plan } = await openDepot();
    clock.nowMs = at('23:05');
    await call('live.enter', { siteId, values: [{ channel: 'soc:ESS14', value: 0.13 }] });
    await replan('23:50');
    const startCharge = async () => (await detail((await plan(addDays(DAY, 1))).id)).startCharges[0].soc;
    const soc = await startCharge();
    expect(soc).not.toBeCloseTo(site.storage[0].socStart, 2);
    await call('sites.save', { siteId, site: { ...site, storage: renamed(site.storage) } });
    expect(await startCharge()).toBe(soc);
  });
});

test('a correction within the day is not held against the end of the day before', async () => {
  const { call, siteId, clock, detail } = await openDepot();
  clock.nowMs = at('13:20');
  const { scheduleId } = await call('live.correctNow', { siteId });
  expect((await detail(scheduleId)).otherCharges).toEqual([]);
});

test.each([
  ['03:01', '03:00'],
  ['03:08', '03:15'],
])('a depot that returns at %s draws from %s', async (time, first) => {
  const { outage } = await openDepot();
  await outage('outages.begin', '01:00');
  const { schedule } = await outage('outages.end', time);
  expect(Date.parse(schedule.periods.find(({ devices }) => devices.Depot.kw).time)).toBe(at(first));
});

describe('a shortfall', () => {
  const reported = async ({ call, siteId }, fromMs = at('08:00')) =>
    (await call('shifts.record', { siteId, shift: { fromMs, toMs: fromMs + 12 * HOUR_MS } })).shortfalls;

  test('needs attention until its window closes, and then stays in the reports of that shift and the next', async () => {
    const desk = await openDepot();
    await desk.outage('outages.begin', '00:00');
    await desk.outage('outages.end', '03:00');
    const [{ note }] = (await desk.overview()).unserved;
    expect(note).toContain(`1,100 kWh short of the 2,300 kWh of its window 00:00–06:00 that opens on ${DAY}`);
    desk.clock.nowMs = at('06:16');
    expect((await desk.overview()).unserved).toEqual([]);
    await desk.replan('08:30');
    const closed = [{ shortKwh: 1100, note: expect.stringContaining(`that was due by ${DAY} 06:00.`) }];
    expect(await reported(desk)).toMatchObject(closed);
    expect(await reported(desk, at('08:00') - 12 * HOUR_MS)).toMatchObject(closed);
    expect(await reported(desk, at('20:00'))).toEqual([]);
  });

  test('that a later plan has made good is not reported', async () => {
    const desk = await openDepot();
    await desk.outage('outages.begin', '05:45');
    expect(await reported(desk)).toHaveLength(1);
    await desk.outage('outages.end', '05:46');
    desk.clock.nowMs = at('08:30');
    expect(await reported(desk)).toEqual([]);
  });
});
