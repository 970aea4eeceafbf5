import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { HOUR_MS, isoTime } from '../../../../src/engine/common/time.ts';
import { readScheduleInputs } from '../../../../src/main/store/scheduleContents.ts';
import { listSchedules } from '../../../../src/main/store/schedules.ts';
import { at, DAY } from '../../../support/service.ts';
import { rigAt } from './rig.ts';

const clockTimes = (rig) => rig.runs().map(({ timeMs }) => isoTime(timeMs, rig.site.timeZone).slice(11));

/** A feeder that has been running for a while. `expectUnharmed` checks what no fault may touch. */
async function running(options = {}) {
  const rig = await rigAt('09:45', {
    hasModbus: true,
    waitsForApproval: true,
    settings: { staleAfterMinutes: 45 },
    ...options,
  });
  await rig.tick();
  await rig.pass(20);
  const before = { measurements: rig.measurements(), activeId: rig.active().id, outbox: rig.outbox() };
  expect(before.measurements).toHaveLength(5 * 5);
  expect(before.outbox.scheduleId).toBe(before.activeId);
  const expectUnharmed = () => {
    expect(rig.measurements().slice(0, before.measurements.length)).toEqual(before.measurements);
    expect(rig.active().id).toBe(before.activeId);
    expect(rig.outbox()).toEqual(before.outbox);
  };
  return { rig, expectUnharmed };
}

describe('the Modbus link', () => {
  test.each([
    ['dropped', 'down', 'closed the connection'],
    ['exception', 'partial', 'exception 4: server device failure'],
    ['silent', 'down', 'no answer within 50 ms'],
  ])('%s: the cycle goes on with the forecast, under an alarm, and recovers', async (fault, state, words) => {
    const { rig, expectUnharmed } = await running();
    const { siteId } = rig;
    const allow = (timeoutMs) =>
      rig.service.call('live.configure', { siteId, changes: { modbus: { ...rig.modbus, timeoutMs } } });
    if (fault === 'silent') await allow(50);
    rig.link.fault = fault;
    await rig.pass(55);

    const { link } = await rig.service.call('live.status', { siteId });
    expect(link.state).toBe(state);
    expect(link.faults[0].message.en).toMatch(fault === 'silent' ? new RegExp(`${words}|ETIMEDOUT`) : words);
    expect(rig.alarms()).toEqual(expect.arrayContaining(['live.link', 'live.stale']));
    expect(rig.runs().at(-1)).toMatchObject({ timeMs: at('11:00'), deviation: 0 });
    expectUnharmed();

    rig.link.fault = 'none';
    if (fault === 'silent') await allow(30_000);
    await rig.pass(5);
    expect(rig.alarms().filter((key) => key.startsWith('live.'))).toEqual([]);
    expect(rig.measurements().at(-1)).toMatchObject({ timeMs: at('11:05'), source: 'modbus', quality: 'good' });
    expect([...rig.link.functions]).toEqual([4]);
    expectUnharmed();
  });
});

describe('a killed worker', () => {
  /** Kills the thread under each of the next few decisions. */
  function killDecisions(rig, times) {
    const { pool } = rig.service.context;
    const run = pool.run.bind(pool);
    let left = times;
    vi.spyOn(pool, 'run').mockImplementation((name, input, job) => {
      const answer = run(name, input, job);
      if (name === 'decide' && left-- > 0) void pool.killWorkers();
      return answer;
    });
  }

  test('costs nothing: the cycle is run again on a new one', async () => {
    const { rig, expectUnharmed } = await running({ usesWorkers: true });
    killDecisions(rig, 1);
    await rig.pass(55);
    expect(readFileSync(join(rig.service.context.dataDir, 'logs', 'feederdesk.log'), 'utf8')).toContain('tried again');
    expect(rig.runs().at(-1)).toMatchObject({ timeMs: at('11:00'), deviation: expect.any(Number) });
    expect(rig.alarms()).not.toContain('live.cycle');
    expectUnharmed();
  });

  test('twice over is shown as a failure, and the next cycle clears it', async () => {
    const { rig, expectUnharmed } = await running({ usesWorkers: true });
    killDecisions(rig, 2);
    await rig.pass(55);
    expect(rig.runs().at(-1)).toMatchObject({ timeMs: at('11:00'), outcome: 'failed' });
    expect(rig.alarms()).toContain('live.cycle');
    expectUnharmed();
    await rig.pass(60);
    expect(rig.alarms()).not.toContain('live.cycle');
  });
});

describe('resuming', () => {
  test('a restart in mid-hour does nothing twice', async () => {
    const { rig, expectUnharmed } = await running();
    const versions = () => listSchedules(rig.service.context.db, rig.siteId, DAY).length;
    const before = versions();
    await rig.restart();
    await rig.pass(50);
    expect([versions(), rig.runs('plan').length]).toEqual([before, 1]);
    await rig.pass(5);
    expect(clockTimes(rig)).toEqual(['09:45:00+02:00', '10:00:00+02:00', '11:00:00+02:00']);
    expectUnharmed();
  });

  test('a cycle that a shutdown cut short is run at the next start', async () => {
    const { rig, expectUnharmed } = await running({ usesWorkers: true });
    const isDeciding = Promise.withResolvers();
    const { pool } = rig.service.context;
    const run = pool.run.bind(pool);
    vi.spyOn(pool, 'run').mockImplementation((name, input, job) => {
      if (name === 'decide') isDeciding.resolve();
      return run(name, input, job);
    });
    rig.clock.nowMs = at('11:00');
    const ticking = rig.tick();
    await isDeciding.promise;
    await rig.restart(() => (rig.clock.nowMs = at('11:37')));
    await ticking;
    await rig.tick();
    expect(clockTimes(rig).slice(2)).toEqual(['11:30:00+02:00']);
    expect(rig.runs().at(-1).outcome).not.toBe('failed');
    expectUnharmed();
  });

  test('after a sleep it runs the cycle that is due now, and plans the tomorrow that it slept through', async () => {
    const { rig, expectUnharmed } = await running();
    rig.clock.nowMs = at('17:20');
    await rig.tick();
    expect(clockTimes(rig).slice(2)).toEqual(['17:15:00+02:00']);
    expect(rig.outbox('2026-06-19').periods).toHaveLength(96);
    expectUnharmed();
  });

  test('a clock that is set back repeats no cycle and replaces no value', async () => {
    const { rig, expectUnharmed } = await running();
    rig.clock.nowMs = at('09:45');
    await rig.pass(75);
    expect(clockTimes(rig)).toEqual(['09:45:00+02:00', '10:00:00+02:00', '11:00:00+02:00']);
    expectUnharmed();
  });

  test.each([
    ['spring', '2026-03-29T00:45:00+01:00', 92, ['01:00:00+01:00', '03:00:00+02:00', '04:00:00+02:00']],
    ['autumn', '2026-10-25T01:45:00+02:00', 100, ['02:00:00+02:00', '02:00:00+01:00', '03:00:00+01:00']],
  ])('through the %s clock change each true hour has one cycle', async (_, start, periods, times) => {
    const rig = await rigAt(start, { hasModbus: true, waitsForApproval: true });
    await rig.tick();
    const { id } = rig.active();
    await rig.pass(150);
    expect(clockTimes(rig).slice(1)).toEqual(times);
    expect(rig.runs().map(({ outcome }) => outcome)).not.toContain('failed');
    expect(rig.measurements().filter(({ name, quality }) => name === 'load' && quality === 'good')).toHaveLength(31);
    expect(rig.active().id).toBe(id);
    expect(rig.outbox().periods).toHaveLength(periods);
  });
});

test('the measured state of charge is carried over midnight', async () => {
  const rig = await rigAt('23:30');
  await rig.tick();
  const { siteId } = rig;
  const planned = rig.outbox().periods.at(-1).devices.ESS14.kw;
  rig.clock.nowMs = at('23:45');
  await rig.service.call('live.enter', { siteId, values: [{ channel: 'soc:ESS14', value: 20, unit: 'percent' }] });
  await rig.pass(15, 15);

  const first = rig.runs().at(-1);
  expect(first).toMatchObject({ timeMs: at('23:00') + HOUR_MS, outcome: 'corrected' });
  const { soc } = readScheduleInputs(rig.service.context.db, first.scheduleId).problem.start;
  expect(soc.ESS14).toBeCloseTo(0.2 - (planned * 0.95 * 0.25) / 1200, 6);
  expect(rig.outbox('2026-06-19').scheduleId).toBe(first.scheduleId);
});
