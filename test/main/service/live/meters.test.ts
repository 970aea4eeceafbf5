import { describe, expect, test } from 'vitest';
import { HOUR_MS, MINUTE_MS } from '../../../../src/engine/common/time.ts';
import { networkStateOf } from '../../../../src/engine/network/networkState.ts';
import { syntheticProfiles } from '../../../../src/engine/series/synthetic.ts';
import { measuredProfiles } from '../../../../src/main/store/measurements.ts';
import { openComputer } from '../../../support/computer.ts';
import type { LiveRig } from '../../../support/liveRig.ts';
import { TAP_CHANGER } from '../../../support/problems.ts';
import { changedFrom } from '../../../support/realtime.ts';
import { refusalTextOf } from '../../../support/refusal.ts';
import { at, DAY, OPERATOR } from '../../../support/service.ts';
import { acknowledgeAll, audited, call, enter, from, metered, present, problemOf, site } from './metered.ts';
import { rigAt } from './rig.ts';

test('a feeder that is as modelled raises nothing, and its meters vouch for it and feed the forecasts', async () => {
  const rig = await metered();
  await rig.pass(100);
  expect(rig.alarms()).toEqual([]);
  const { now } = await call(rig, 'overview.get');
  expect(now).toMatchObject({ source: 'measured', support: 'full', breaches: [] });
  expect(now.period.minVoltagePu).toBeCloseTo(rig.simulator.now().minVoltagePu, 4);

  const { columns } = measuredProfiles(rig.service.context.db, rig.siteId, at('20:00'), at('21:00'));
  for (const name of ['load', 'wind']) expect(columns[name][2]).toBeCloseTo(rig.actuals.columns[name][82], 3);
  const { periods } = await call(rig, 'history.actual', { day: DAY });
  expect(periods[70]).toMatchObject({ isEstimated: false, isMeasured: false });
  expect(periods[82]).toMatchObject({
    isEstimated: true,
    loadKw: expect.closeTo(3715 * rig.actuals.columns.load[82], 0),
  });
});

test('a low source alarms, and is corrected at once and for good', async () => {
  const rig = await metered({ mishapAt: from('19:30', { sourcePu: 0.97 }) });
  await rig.pass(10);
  expect(present(rig)).toEqual(['feeder:source:1', 'present:voltage:min']);
  expect(rig.runs().at(-1)).toMatchObject({ timeMs: at('19:30'), outcome: 'corrected' });
  expect(problemOf(rig).site.grid.voltagePu).toBeCloseTo(0.97, 3);
  for (let poll = 0; poll < 18; poll++) {
    await rig.pass(5);
    expect(rig.simulator.now().minVoltagePu).toBeGreaterThan(0.95);
  }
  expect(present(rig)).toEqual(['feeder:source:1']);

  // A lost link does not bring back the source voltage of the model.
  rig.link.fault = 'dropped';
  rig.clock.nowMs += HOUR_MS;
  const { scheduleId } = await call(rig, 'live.correctNow');
  expect(problemOf(rig, scheduleId).site.grid.voltagePu).toBeCloseTo(0.97, 3);
});

test('a proposal for a broken limit is not replaced while it waits, and once rejected returns with the next cycle', async () => {
  const rig = await metered({
    waitsForApproval: true,
    mishapAt: from('19:30', { sourcePu: 0.96 }),
  });
  await rig.pass(10);
  const { scheduleId } = rig.runs().at(-1);
  await rig.pass(5);
  expect(rig.runs().at(-1).scheduleId).toBe(scheduleId);
  await rig.service.call('schedules.reject', { scheduleId, operator: OPERATOR, note: 'Not now.' });
  await rig.restart();
  await rig.pass(20);
  expect(rig.runs().at(-1).scheduleId).toBe(scheduleId);
  await rig.pass(5);
  expect(rig.runs().at(-1)).toMatchObject({ timeMs: at('20:00'), outcome: 'corrected' });
});

test('a tripped device is planned around, also over a restart, and taken back when it returns', async () => {
  const rig = await metered({
    mishapAt: (timeMs) => (timeMs >= at('19:30') && timeMs < at('20:15') ? { tripped: ['SVC30'] } : undefined),
  });
  await rig.pass(15);
  expect(present(rig)).toContain('device:SVC30');
  await rig.restart();
  await rig.pass(30);
  expect(problemOf(rig).found.devices).toEqual({ SVC30: { cause: 'tripped', out: true, trial: { kvar: 125 } } });
  expect(rig.outbox().periods[80].devices.SVC30).toEqual({ kw: 0, kvar: 125 });
  expect(rig.simulator.now().minVoltagePu).toBeGreaterThan(0.95);
  await rig.pass(20);
  expect(present(rig)).toEqual([]);
  expect(audited(rig, 'live.deviceBack')).toEqual(['SVC30 answers again, and is taken back.']);
  expect(rig.outbox().periods[82].devices.SVC30.kvar).toBeGreaterThan(300);
});

describe('a switch that moves', () => {
  test('is in the audit trail, stays until it is read again, and is planned on', async () => {
    const rig = await rigAt('19:20', { site });
    await rig.tick();
    await enter(rig, { 'closed:33-18': 1 });
    expect(present(rig)).toEqual(['feeder:loop', 'feeder:switches']);
    await rig.tick();
    expect(rig.runs().at(-1).summary.en).toContain('A loop is closed');
    rig.clock.nowMs += MINUTE_MS;
    await enter(rig, { 'closed:18-33': 1, 'closed:31-32': 0 });
    await rig.pass(120);
    expect(present(rig)).toEqual(['feeder:switches']);
    expect(audited(rig, 'live.switch')).toEqual([
      `The switch 18-33 closed, as read at ${DAY} 19:20:00.`,
      `The switch 31-32 opened, as read at ${DAY} 19:21:00.`,
    ]);

    const { branches, branchKw } = await rig.service.call('schedules.network', { scheduleId: rig.active().id });
    const tie = branches.findIndex(({ from, to }) => from === 18 && to === 33);
    expect([branchKw[0][tie], Math.sign(Math.abs(branchKw[90][tie]))]).toEqual([0, 1]);
    const [tomorrow] = await call(rig, 'schedules.list', { day: '2026-06-19' }).then((all) => all.slice(-1));
    const replanned = await call(rig, 'plans.create', { day: tomorrow.day });
    expect(problemOf(rig, replanned.id).found).toMatchObject({ switches: { '18-33': true, '31-32': false } });

    const file = await call(rig, 'transfer.export');
    const { added } = await (
      await openComputer('2030-01-01T00:00:00Z')
    ).call('transfer.import', { file: { name: file.name, base64: file.base64 } });
    expect(added.schedules).toBeGreaterThan(3);
  });

  test('and cuts a section off leaves its load and devices out', async () => {
    const rig = await rigAt('19:20', { site });
    await rig.tick();
    await enter(rig, { 'closed:6-26': 0 });
    await rig.tick();
    const [alarm] = await call(rig, 'alarms.open');
    expect(alarm).toMatchObject({ key: 'feeder:unfed', priority: 'high' });
    const { schedule } = await rig.service.call('schedules.get', { scheduleId: rig.active().id });
    expect(schedule.periods[8].loadKw).toBeCloseTo((3715 - 920) * problemOf(rig).horizon.series.load[8], 2);
    for (const id of ['SVC30', 'WG33', 'FI31'])
      expect(rig.outbox().periods[85].devices[id]).toEqual({ kw: 0, kvar: 0 });
  });
});

test('with no plan and live operation off, a measured voltage outside its limit alarms by any amount', async () => {
  const rig = await rigAt('19:20', { site, settings: { isOn: false } });
  await enter(rig, { 'voltage:18': 0.9498 });
  expect((await call(rig, 'alarms.open'))[0].message.en).toContain('0.9498 pu as measured');
  expect(await call(rig, 'overview.get')).toMatchObject({
    active: null,
    now: { source: 'measured', support: 'partial' },
  });
});

test('per-unit values alone vouch for no voltage', async () => {
  const rig = await rigAt('12:20', { site });
  await rig.tick();
  await enter(rig, { load: 0.6, pv: 0.5, wind: 0.4 });
  expect((await call(rig, 'overview.get')).now).toMatchObject({
    source: 'measured',
    support: 'none',
    breaches: [],
    isChargeMeasured: false,
  });
});

test('a typed load far above its forecast is questioned, and "Correct now" acts on it', async () => {
  const rig = await rigAt('19:20', { site });
  await rig.tick();
  await call(rig, 'live.configure', { changes: { isOn: false } });
  const values = [{ channel: 'load', value: 4700, unit: 'kW' }];
  expect(await call(rig, 'live.question', { values })).toMatchObject([
    { channel: 'load', reason: { en: expect.stringContaining('4700 kW') } },
  ]);
  expect(await call(rig, 'live.question', { values: [{ ...values[0], value: 3100 }] })).toEqual([]);
  await call(rig, 'live.enter', { values });
  expect(present(rig)).toContain('present:voltage:min');
  const { deviation, scheduleId } = await call(rig, 'live.correctNow');
  expect(deviation).toBeGreaterThan(0.3);
  expect(3715 * problemOf(rig, scheduleId).horizon.series.load[0]).toBeCloseTo(4700, -2);
});

test('a slip of scale in a typed charge or power is questioned, with what was probably meant', async () => {
  const rig = await rigAt('19:20', { site });
  await rig.tick();
  const { period } = (await call(rig, 'overview.get')).now!;
  const { id } = site.storage[0];
  const [percent, kw] = [Math.round(100 * period.devices[id].soc!), Math.round(period.gridKw)];
  const ask = (channel: string, value: number, unit: string) =>
    call(rig, 'live.question', { values: [{ channel, value, unit }] });
  expect(await ask(`soc:${id}`, percent / 100, 'percent')).toMatchObject([
    { reason: { en: expect.stringContaining(`${percent / 100}%`) }, likely: { value: percent, shown: `${percent}%` } },
  ]);
  expect(await ask(`soc:${id}`, 0.05, 'percent')).toMatchObject([{ likely: { value: 5 } }]);
  expect(await ask('gridKw', kw / 1000, 'kW')).toMatchObject([{ likely: { value: kw } }]);
  expect([await ask(`soc:${id}`, percent - 5, 'percent'), await ask('gridKw', kw + 100, 'kW')]).toEqual([[], []]);
});

describe('a suspect voltage outside its limit', () => {
  async function doubting(options = {}) {
    const rig = await metered({
      meters: ['gridKw', 'gridKvar', 'voltage:1', 'voltage:18', 'voltage:33', 'kw:*', 'kvar:*', 'soc:*'],
      waitsForApproval: true,
      ...options,
    });
    await enter(rig, { 'voltage:25': 0.93 });
    return rig;
  }
  /** At bus 25 from the next quarter-hour on, under a proposal's own conditions. */
  async function voltagesPu(rig: LiveRig) {
    const { scheduleId } = await call(rig, 'live.correctNow');
    const problem = problemOf(rig, scheduleId);
    const { schedule } = await rig.service.call('schedules.get', { scheduleId });
    return { problem, pu: networkStateOf(problem, schedule.periods).voltagePu.map((row) => row[24]) };
  }

  test('is named, left out and alarmed, and no correction lowers it', async () => {
    const rig = await doubting();
    expect(present(rig)).toEqual(['meter:voltage:25', 'present:voltage:min:doubted']);
    expect((await call(rig, 'live.estimate')).buses[24].voltagePu).toBeGreaterThan(0.97);
    const guarded = await voltagesPu(rig);
    const standingPu = guarded.problem.voltageMarginPu.leastByBus[25].low.map((marginPu) => 0.95 + marginPu);
    const worstPu = (pu: number[]) => Math.min(...pu.map((one, t) => one - standingPu[t]));
    expect(worstPu(guarded.pu)).toBeGreaterThan(-1e-4);

    await call(rig, 'live.judgeMeter', { channel: 'voltage:25', verdict: 'ignore', operator: OPERATOR });
    expect(present(rig)).toEqual(['dismissed:voltage:25']);
    expect((await call(rig, 'overview.get')).now.breaches).toEqual([]);
    expect(worstPu((await voltagesPu(rig)).pu)).toBeLessThan(-1e-4);
  });

  test('does not hide a real breach once it is acknowledged', async () => {
    const rig = await doubting({ mishapAt: from('19:30', { sourcePu: 0.97 }) });
    await acknowledgeAll(rig);
    await rig.pass(5);
    await enter(rig, { 'voltage:25': 0.9 });
    await rig.pass(5);
    expect(await call(rig, 'alarms.open')).toContainEqual(
      expect.objectContaining({ key: 'present:voltage:min', acknowledgedMs: null }),
    );
  });

  test('is acted on once the operator trusts it, until it agrees again', async () => {
    const rig = await doubting();
    await call(rig, 'live.judgeMeter', { channel: 'voltage:25', verdict: 'trust', operator: OPERATOR });
    expect((await call(rig, 'live.estimate')).buses[24].voltagePu).toBeLessThan(0.95);
    expect(audited(rig, 'live.meterJudged')).toHaveLength(1);
    rig.clock.nowMs += MINUTE_MS;
    await enter(rig, { 'voltage:25': 0.982 });
    expect((await call(rig, 'overview.get')).doubts.meters).toEqual([]);
    expect(await refusalTextOf(call(rig, 'live.judgeMeter', { channel: 'voltage:25', verdict: 'trust' }))).toContain(
      'meter.notInDoubt',
    );
  });

  test('is none at the accuracy that the operator has set for it', async () => {
    const rig = await doubting();
    await call(rig, 'live.configure', { changes: { accuracy: { 'Voltage:25': 0.03 } } });
    expect((await call(rig, 'live.estimate')).suspects).toEqual([]);
    expect(
      await refusalTextOf(call(rig, 'live.configure', { changes: { accuracy: { 'voltage:99': 0.01 } } })),
    ).toContain('accuracy.unknown');
  });
});

test("a file's row is held against the orders of its own period, and each row is estimated", async () => {
  const rig = await rigAt('21:00', { site, settings: { planAt: '23:59' } });
  await rig.tick();
  rig.clock.nowMs = at('23:00');
  const rows = rig
    .outbox()
    .periods.slice(85, 92)
    .map(({ time, devices }, i) => [time, 2400 + 10 * i, devices.ESS14.kw, devices.ESS24.kw, devices.SVC30.kvar]);
  expect(new Set(rows.map((row) => Math.round(row[2] / 100))).size).toBeGreaterThan(1);
  rig.write('meters.csv', ['time,gridKw,kw:ESS14,kw:ESS24,kvar:SVC30', ...rows, ''].join('\n'));
  await rig.settle();
  expect(rig.alarms()).toEqual([]);
  const { periods } = await call(rig, 'history.actual', { day: DAY });
  expect(periods.slice(85).map(({ gridKw }) => Math.round(gridKw / 10))).toEqual(rows.map((row) => row[1] / 10));
});

test('once a low source is back, the plan that was made for it gives way, though the forecast holds', async () => {
  const mishapAt = (timeMs: number) => (timeMs < at('20:30') ? { sourcePu: 0.975 } : undefined);
  const rig = await metered({
    mishapAt,
    settings: { planAt: '23:59', gamma: 10 },
    meters: ['gridKw', 'voltage:1', 'kw:*'],
  });
  await rig.pass(100);
  expect(rig.runs().at(-1)).toMatchObject({ timeMs: at('21:00'), outcome: 'corrected' });
  expect(problemOf(rig).site.grid.voltagePu).toBeCloseTo(1, 3);
});

test('an export that the plant does not hold back by itself is capped', async () => {
  const generators = site.generators.map((unit) =>
    unit.id === 'WG3' ? { ...unit, ratedKw: 9000, dfig: undefined } : unit,
  );
  const windy = { ...site, generators };
  const rig = await metered({
    site: windy,
    truth: { ...windy, grid: { ...site.grid, maxExportKw: 9000 } },
    settings: { planAt: '23:59' },
    actuals: changedFrom(syntheticProfiles(windy, DAY, DAY, 'forecast'), at('19:30'), 3, 'wind'),
  });
  await rig.pass(10);
  expect(present(rig)).toContain('present:tieLine:min');
  await rig.pass(10);
  expect(rig.simulator.now().gridKw).toBeGreaterThan(-30);
});

test('a source that fell after tomorrow was planned is allowed for before midnight', async () => {
  const mishapAt = from('23:15', { sourcePu: 0.975 });
  const rig = await rigAt('23:00', { site, hasModbus: true, meters: ['usual'], mishapAt });
  await rig.tick();
  await rig.pass(55);
  rig.clock.nowMs += 5 * MINUTE_MS;
  expect(rig.simulator.now().minVoltagePu).toBeGreaterThan(0.95);
  expect(rig.runs().filter(({ timeMs }) => timeMs === rig.clock.nowMs)).toHaveLength(1);
});

describe('with a tap changer', () => {
  const tapped = { ...site, grid: { ...site.grid, tapChanger: { ...TAP_CHANGER, costPerMove: 0.01 } } };

  test('a correction within a quarter-hour counts the moves that were made at its start', async () => {
    const rig = await rigAt('00:00', { site: tapped, settings: { planAt: '23:59' } });
    await rig.tick();
    const { tap } = rig.outbox().periods[0];
    expect(tap).toBeGreaterThan(0);
    rig.clock.nowMs += 8 * MINUTE_MS;
    await enter(rig, { 'closed:18-33': 1, 'closed:31-32': 0 });
    await rig.tick();
    expect(problemOf(rig)).toMatchObject({ found: {}, start: { tap, tapMovesUsed: tap } });
    expect(rig.active().startMs).toBe(at('00:00'));
  });

  test('a tap that is still on its way to a new order is not taken for a low source', async () => {
    const rig = await rigAt('00:00', { site: tapped, settings: { planAt: '23:59' } });
    await rig.tick();
    const tapPins = [
      { fromMs: at('00:00'), toMs: at('00:30'), tap: 0 },
      { fromMs: at('00:30'), toMs: at('02:00'), tap: 2 },
    ];
    const { previewId } = await rig.service.call('plans.preview', { scheduleId: rig.active().id, tapPins });
    const { id } = await rig.service.call('plans.propose', { previewId });
    await rig.service.call('schedules.approve', { scheduleId: id, operator: OPERATOR });
    rig.clock.nowMs = at('00:31');
    await enter(rig, { 'voltage:1': 1 });
    expect(present(rig)).toEqual([]);
    rig.clock.nowMs = at('00:40');
    await enter(rig, { 'voltage:1': 1 });
    expect(present(rig)).toEqual(['feeder:source:1']);
  });
});
