import { describe, expect, it } from 'vitest';
import type { Measurement } from '../../../src/engine/measurements/measurement.ts';
import { syntheticProfiles } from '../../../src/engine/series/synthetic.ts';
import { watchLimits } from '../../../src/main/service/alarms/alarmWatch.ts';
import { addMeasurements } from '../../../src/main/store/measurements.ts';
import { saveOutlook } from '../../../src/main/store/outlooks.ts';
import { exampleSite } from '../../support/examples.ts';
import { at, DAY, openDesk, openTestService, OPERATOR } from '../../support/service.ts';

const QUARTER_MS = 900_000;
type Desk = Awaited<ReturnType<typeof openDesk>>;

function measure({ context, siteId }: Desk, timeMs: number, values: Record<string, number>, quality = 'good') {
  const base = { timeMs, spanMs: QUARTER_MS, quantity: 'profile', source: 'typed', quality, receivedMs: timeMs };
  const measurements = Object.entries(values).map(([name, value]) => ({ ...base, name, value }) as Measurement);
  addMeasurements(context.db, siteId, measurements);
  context.emit({ type: 'changed', subject: 'measurements', siteId });
}

const open = ({ call, siteId }: Desk) => call('alarms.open', { siteId });

describe('the overview', () => {
  it('shows the plan as the plan until there are measurements, and again once they are old', async () => {
    const desk = await openDesk();
    const overview = () => desk.call('overview.get', { siteId: desk.siteId });
    const active = await desk.activate();
    expect(await overview()).toMatchObject({ active: null, activeTomorrow: { id: active.id }, now: null });

    desk.clock.nowMs = at('10:30');
    const { timeline } = await desk.call('schedules.get', { scheduleId: active.id });
    const planned = await overview();
    expect(planned.now).toMatchObject({ source: 'plan', period: { time: timeline[10].time } });
    const costs = timeline.map(({ cost }) => cost);
    expect(planned.costSoFar?.planned).toBeCloseTo(costs.slice(0, 10).reduce((a, b) => a + b) + costs[10] / 2, 6);
    expect(planned.costSoFar?.actual).toBeNull();
    const [next] = planned.nextChanges;
    expect(next.timeMs).toBeGreaterThanOrEqual(at('11:00'));
    expect(next.to).toBe(
      timeline.find(({ timeMs }) => timeMs === next.timeMs)!.devices[next.device][next.quantity as 'kw'],
    );

    measure(desk, at('10:15'), { load: 0.5 });
    measure(desk, at('10:30'), { load: 9 }, 'outOfRange');
    measure(desk, at('10:45'), { load: 1 });
    const measured = await overview();
    expect(measured.now).toMatchObject({ source: 'measured', measuredMs: at('10:30'), period: { loadKw: 3715 / 2 } });
    expect(measured.costSoFar).toMatchObject({ origin: 'measured', unmeasuredPeriods: 42 });
    desk.clock.nowMs = at('12:00');
    expect((await overview()).now?.source).toBe('plan');
  });

  it('finds no difference between plan and actual on a day that goes as forecast', async () => {
    const desk = await openDesk();
    const { call, siteId } = desk;
    await desk.approve((await call('plans.create', { siteId, day: DAY, stepMinutes: 15 })).id);
    const { columns } = syntheticProfiles(desk.site, DAY, DAY, 'forecast');
    for (let t = 0; t < 48; t++)
      measure(desk, at('00:00') + t * QUARTER_MS, { load: columns.load[t], pv: columns.pv[t], wind: columns.wind[t] });
    desk.clock.nowMs = at('12:05');

    const day = await call('history.actual', { siteId, day: DAY });
    expect(day?.periods.map(({ isMeasured }) => isMeasured)).toEqual(Array(48).fill(true));
    expect(day?.totals?.actual.cost).toBeCloseTo(day!.totals!.planned.cost, 0);
    expect(day?.totals?.actual.minVoltagePu).toBeCloseTo(day!.totals!.planned.minVoltagePu, 4);
  });
});

describe('limit alarms', () => {
  it('rise with a measured voltage, stand through the deadband, and clear within the limit', async () => {
    const bare = { generators: [], storage: [], flexibleLoads: [], compensators: [] };
    const site = exampleSite();
    // At nominal load the bare feeder's lowest voltage is 0.903772 pu, at bus 18.
    const grid = { maxImportKw: 9000, maxExportKw: 0, voltagePu: 1, exportPrice: 0, reserveKw: 0 };
    const desk = await openDesk({ ...site, ...bare, grid, voltageLimitsPu: [0.9038, 1.1] });
    desk.storeForecast(({ load }) => load.fill(0.5));
    await desk.activate();
    watchLimits(desk.context);
    let timeMs = at('10:00');
    const alarmsAt = (load: number) => {
      desk.clock.nowMs = (timeMs += QUARTER_MS) + QUARTER_MS;
      measure(desk, timeMs, { load });
      return open(desk);
    };

    expect(await alarmsAt(1.002)).toEqual([]);
    const [raised] = await alarmsAt(1.2);
    expect(raised).toMatchObject({ kind: 'voltage', timing: 'present', priority: 'high', clearedMs: null });
    expect(raised.message.en).toMatch(/^Voltage at bus 18 is 0\.88\d pu, below its limit of 0\.9038 pu/);
    expect(await alarmsAt(1.002)).toMatchObject([{ id: raised.id, clearedMs: null }]);
    expect(await alarmsAt(0.99)).toMatchObject([{ id: raised.id, clearedMs: desk.clock.nowMs }]);
    await desk.call('alarms.acknowledge', { alarmIds: [raised.id], operator: OPERATOR });
    expect(await open(desk)).toEqual([]);
    expect(await desk.call('alarms.list', { siteId: desk.siteId })).toMatchObject([{ acknowledgedBy: OPERATOR }]);
  });

  it("foresee an active plan's violations with its remedy, until a better plan is active", async () => {
    const site = exampleSite();
    const desk = await openDesk({ ...site, grid: { ...site.grid, maxImportKw: 1500, reserveKw: 0 } });
    watchLimits(desk.context);
    const { id } = await desk.approve((await desk.plan()).id, { acceptViolations: true });
    const { violations = [] } = (await desk.call('schedules.get', { scheduleId: id })).schedule;
    const overloads = violations.filter(({ kind }) => kind === 'tieLine');
    const alarm = (await open(desk)).find(({ kind }) => kind === 'loading');
    expect(alarm).toMatchObject({ timing: 'foreseen', expectedMs: Date.parse(overloads[0].time) });
    expect(overloads.map(({ remedy }) => remedy)).toContain(alarm?.advice.en);

    await desk.call('sites.save', { siteId: desk.siteId, site });
    await desk.activate();
    expect((await open(desk)).filter(({ clearedMs }) => clearedMs === null)).toEqual([]);
  });

  it('foresee what the next-hour forecast would do', async () => {
    const desk = await openDesk();
    const { context, siteId } = desk;
    await desk.activate();
    desk.clock.nowMs = at('19:00');
    const value = [0.5, 0.5, 1.5, 1.5];
    const load = { kind: 'load' as const, value, low: value, high: value, dayAhead: value };
    saveOutlook(context.db, siteId, { issuedMs: at('19:00'), method: 'best', columns: { load } });
    watchLimits(context);
    const foreseen = { timing: 'foreseen', expectedMs: at('19:30') };
    expect(await open(desk)).toEqual(
      expect.arrayContaining(
        ['voltage', 'loading', 'reserve'].map((kind) => expect.objectContaining({ ...foreseen, kind })),
      ),
    );
  });
});

describe('the first start', () => {
  it("opens on the example with today's plan, labelled synthetic, and plans it once", async () => {
    const first = await openTestService({ isResident: true, usesWorkers: true });
    const [site] = await first.call('sites.list', {});
    const { active, costSoFar } = await first.call('overview.get', { siteId: site.id });
    expect(site.isExample).toBe(true);
    expect(active).toMatchObject({ day: '2026-06-17', status: 'optimal', isSynthetic: true });
    expect(costSoFar?.origin).toBe('synthetic');
    await first.close();

    const second = await openTestService({ isResident: true, dataDir: first.dataDir });
    expect(await second.call('history.days', { siteId: site.id })).toMatchObject([{ versions: 1, schedule: active }]);
  });
});
