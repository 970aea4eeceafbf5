import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { HOUR_MS, MINUTE_MS } from '../../../../src/engine/common/time.ts';
import { clearAlarm, raiseAlarm } from '../../../../src/main/service/alarms/alarms.ts';
import { keepHeartbeat } from '../../../../src/main/service/shifts/heartbeat.ts';
import { writeBackup } from '../../../../src/main/store/backup.ts';
import { databasePath } from '../../../../src/main/store/database.ts';
import { restoreStopped } from '../../../../src/main/store/restore.ts';
import { drill } from '../../../support/alarms.ts';
import { exampleSite } from '../../../support/examples.ts';
import { at, faultCode, openTestService, OPERATOR } from '../../../support/service.ts';
import { tempFolder } from '../../../support/tempFolder.ts';

const siteId = 1;
const DAY_SHIFT = { fromMs: at('08:00'), toMs: at('20:00') };

async function openAt(time: string, dataDir?: string) {
  const service = await openTestService({ dataDir });
  service.clock.nowMs = at(time);
  if (!dataDir) await service.call('sites.save', { site: exampleSite() });
  const audited = async (wanted: string) =>
    (await service.call('history.audit', { siteId })).filter(({ action }) => action === wanted);
  return { ...service, audited, record: (shift?) => service.call('shifts.record', { siteId, shift }) };
}

describe('a gap in operation', () => {
  async function runAt(time: string, dataDir?: string) {
    vi.useFakeTimers({ toFake: ['Date', 'setInterval', 'clearInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    const service = await openAt(time, dataDir);
    keepHeartbeat(service.context);
    function run(seconds: number) {
      for (let second = 0; second < seconds; second++) {
        service.clock.nowMs += 1000;
        vi.advanceTimersByTime(1000);
      }
    }
    return { ...service, run };
  }

  it('runs from a stop to the next start, and is not counted as time for which an alarm was seen', async () => {
    const first = await runAt('09:00');
    raiseAlarm(first.context, siteId, drill('link'));
    first.clock.nowMs = at('10:00');
    await first.close();
    const second = await runAt('13:00', first.dataDir);
    expect((await second.audited('operation.gap')).map(({ summary }) => summary.en)).toEqual([
      'Nothing was watching from 2026-06-18 10:00:00 to 2026-06-18 13:00:00: feederdesk was stopped.',
    ]);
    clearAlarm(second.context, siteId, 'link');
    expect(await second.record()).toMatchObject({
      gaps: [{ fromMs: at('10:00'), toMs: at('13:00'), cause: 'stopped' }],
      alarms: [{ raisedMs: at('09:00'), clearedMs: at('13:00'), unwatchedMs: 3 * HOUR_MS }],
    });
    expect((await second.record({ fromMs: at('11:00'), toMs: at('12:00') })).gaps).toHaveLength(1);
    expect((await second.record({ fromMs: at('08:00'), toMs: at('10:00') })).gaps).toEqual([]);
  });

  it('runs from the last heartbeat if no stop was recorded, which costs two writes a minute', async () => {
    const first = await runAt('09:00');
    const writes = () => first.context.db.prepare('SELECT total_changes()').pluck().get() as number;
    const before = writes();
    first.run(130);
    expect(writes() - before).toBe(4);
    const leftByCrash = tempFolder();
    writeBackup(first.dataDir, databasePath(leftByCrash));
    const { gaps } = await (await runAt('11:00', leftByCrash)).record();
    expect(gaps).toEqual([{ fromMs: at('09:02'), toMs: at('11:00'), cause: 'crashed' }]);
  });

  it("is a sleep only if the computer's own clock has moved too", async () => {
    const service = await runAt('09:00');
    service.clock.nowMs = at('12:00') - 1000;
    service.run(1);
    vi.setSystemTime(Date.now() + HOUR_MS);
    service.clock.nowMs = at('13:00') - 1000;
    service.run(60);
    expect((await service.record()).gaps).toEqual([{ fromMs: at('12:00'), toMs: at('13:00'), cause: 'slept' }]);
  });

  it('is not called a crash after a restore, which brings the handover notes back', async () => {
    const first = await runAt('09:00');
    await first.call('handover.sign', { siteId, operator: OPERATOR, note: 'All quiet' });
    const backup = join(tempFolder(), 'backup.sqlite');
    writeBackup(first.dataDir, backup);
    await first.close();
    await restoreStopped(first.dataDir, backup, { timeMs: at('11:00') });
    expect(await (await runAt('11:00', first.dataDir)).record()).toMatchObject({
      gaps: [{ fromMs: at('09:00'), cause: 'restored' }],
      notes: [{ note: 'All quiet' }],
    });
  });
});

describe('a shift', () => {
  it('follows the stored start times', async () => {
    const { call, audited } = await openAt('15:00');
    expect((await call('shifts.get', { siteId })).current).toEqual(DAY_SHIFT);
    await call('shifts.setStarts', { siteId, starts: ['22:00', '06:00', '14:00', '06:00'], operator: OPERATOR });
    expect(await call('shifts.get', { siteId })).toEqual({
      starts: ['06:00', '14:00', '22:00'],
      current: { fromMs: at('14:00'), toMs: at('22:00') },
    });
    expect(await audited('shifts.changed')).toMatchObject([{ operator: OPERATOR }]);
    await expect(call('shifts.setStarts', { siteId, starts: ['24:30'] })).rejects.toThrow(/HH:MM/);
  });

  it('has the alarms that stood in it whenever they were raised, and none that came later', async () => {
    const { context, clock, record } = await openAt('06:00');
    for (const key of ['standing', 'over']) raiseAlarm(context, siteId, drill(key));
    clearAlarm(context, siteId, 'over');
    clock.nowMs = at('21:00');
    raiseAlarm(context, siteId, drill('later'));
    clearAlarm(context, siteId, 'standing');
    expect(await record(DAY_SHIFT)).toMatchObject({
      alarms: [{ key: 'standing' }],
      openAtEnd: [{ key: 'standing' }, { key: 'over' }],
    });
    expect(await record()).toMatchObject({ alarms: [{ key: 'standing' }, { key: 'later' }], openAtEnd: null });
  });

  it('keeps its signed notes for the next, unchangeable', async () => {
    const { call, clock, context, record, audited } = await openAt('19:55');
    const sign = (note: string, shift?) => call('handover.sign', { siteId, shift, operator: OPERATOR, note });
    const last = async () => (await call('handover.last', { siteId })).map(({ note }) => note);
    expect(await last()).toEqual([]);
    const first = await sign('Cable work');
    expect(first).toMatchObject({ shift: DAY_SHIFT, operator: OPERATOR, signedMs: at('19:55') });
    await expect(sign('Early', { fromMs: at('20:00'), toMs: at('23:00') })).rejects.toMatchObject(
      faultCode('handover.notBegun'),
    );

    clock.nowMs += 10 * MINUTE_MS;
    await sign('Keys are at the gate', DAY_SHIFT);
    expect(await last()).toEqual(['Cable work', 'Keys are at the gate']);
    await sign('Quiet night');
    expect(await last()).toEqual(['Quiet night']);
    expect(await record()).toMatchObject({ notesReceived: [first, {}], notes: [{ note: 'Quiet night' }] });
    expect((await audited('handover.signed')).at(-1)).toMatchObject({ operator: OPERATOR, note: 'Cable work' });
    expect(() => context.db.exec("UPDATE handover_notes SET note = ''")).toThrow(/cannot be changed/);
    expect(() => context.db.exec('DELETE FROM handover_notes')).toThrow(/cannot be removed/);
  });
});
