import { describe, expect, it } from 'vitest';
import { attentionOf } from '../../../../src/engine/alarms/attention.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../../src/engine/common/time.ts';
import { clearAlarm, raiseAlarm } from '../../../../src/main/service/alarms/alarms.ts';
import { watchShelves } from '../../../../src/main/service/alarms/shelving.ts';
import { drill } from '../../../support/alarms.ts';
import { exampleSite } from '../../../support/examples.ts';
import { faultCode, openTestService, OPERATOR } from '../../../support/service.ts';

async function openAlarmDesk(dataDir?: string) {
  const service = await openTestService({ dataDir });
  const { call, context, events } = service;
  const siteId = dataDir ? 1 : (await call('sites.save', { site: exampleSite() })).id;
  const open = () => call('alarms.open', { siteId });
  return {
    ...service,
    siteId,
    open,
    raise: (priority?: 'low' | 'medium' | 'high', words?: string) =>
      raiseAlarm(context, siteId, drill('link', priority, words)),
    clear: () => clearAlarm(context, siteId, 'link'),
    attention: async () => attentionOf(await open()),
    log: async () => (await call('alarms.list', { siteId })).reverse(),
    acknowledge: async () =>
      call('alarms.acknowledge', { alarmIds: (await open()).map(({ id }) => id), operator: OPERATOR }),
    shelve: (minutes = 60) => call('alarms.shelve', { alarmId: 1, minutes, operator: OPERATOR, reason: 'Repairs' }),
    audit: async () =>
      (await call('history.audit', { siteId })).filter(({ action }) => action.startsWith('alarm.')).reverse(),
    timesSounded: () => events.filter(({ type }) => type === 'alarm').length,
  };
}

describe('an alarm', () => {
  it('has a record for each episode, and one row for those that nobody has acknowledged', async () => {
    const desk = await openAlarmDesk();
    const startMs = desk.clock.nowMs;
    for (const fromMs of [startMs, startMs + DAY_MS]) {
      desk.clock.nowMs = fromMs;
      desk.raise();
      desk.clock.nowMs += 48 * MINUTE_MS;
      desk.raise();
      desk.clear();
    }
    expect((await desk.log()).map(({ raisedMs, clearedMs }) => [raisedMs - startMs, clearedMs! - raisedMs])).toEqual([
      [0, 48 * MINUTE_MS],
      [DAY_MS, 48 * MINUTE_MS],
    ]);
    expect((await desk.audit()).map(({ action }) => action.slice(6))).toEqual([
      'raised',
      'cleared',
      'raised',
      'cleared',
    ]);
    expect(await desk.attention()).toMatchObject({ open: [{ isUnacknowledged: true }], standing: [], fresh: [] });

    desk.raise();
    raiseAlarm(desk.context, desk.siteId, drill('meter', 'high'));
    const { open, fresh } = await desk.attention();
    expect(open.map(({ alarm, episodes }) => [alarm.id, episodes.length])).toEqual([
      [4, 1],
      [3, 3],
    ]);
    expect(fresh).toEqual(open);
  });

  it('asks again only when it gets more urgent or returns, and does not call a rise a clearing', async () => {
    const desk = await openAlarmDesk();
    desk.raise('low');
    await desk.acknowledge();
    desk.raise('low');
    expect(await desk.open()).toMatchObject([{ id: 1, acknowledgedBy: OPERATOR, clearedMs: null }]);
    desk.raise('high');
    expect(await desk.open()).toMatchObject([{ id: 2, acknowledgedBy: null, priority: 'high' }]);
    await desk.acknowledge();
    desk.clear();
    desk.raise('low');
    expect(await desk.open()).toMatchObject([{ id: 3, acknowledgedBy: null }]);
    expect((await desk.log()).map(({ ending }) => ending)).toEqual(['escalated', null, null]);
  });

  it('records a rise before it is acknowledged once, and keeps its worst when it eases and clears', async () => {
    const desk = await openAlarmDesk();
    for (const priority of ['medium', 'high', 'medium', 'high', 'medium'] as const) desk.raise(priority, priority);
    expect(await desk.open()).toMatchObject([{ priority: 'medium', worst: { message: { en: 'high' } } }]);
    expect(desk.timesSounded()).toBe(2);
    desk.clear();
    expect(await desk.log()).toMatchObject([{ priority: 'high', message: { en: 'high' }, worst: null }]);
    expect((await desk.audit()).map(({ action }) => action.slice(6))).toEqual(['raised', 'escalated', 'cleared']);
  });
});

describe('a shelved alarm', () => {
  it('leaves the counts, covers new episodes, survives a restart and comes back by itself', async () => {
    const first = await openAlarmDesk();
    first.raise();
    const shelved = { untilMs: first.clock.nowMs + HOUR_MS, operator: OPERATOR, reason: 'Repairs' };
    expect(await first.shelve()).toMatchObject({ shelved });
    await first.close();

    const desk = await openAlarmDesk(first.dataDir);
    desk.clear();
    desk.raise();
    expect(await desk.open()).toMatchObject([{ shelved }, { shelved }]);
    expect(await desk.attention()).toMatchObject({ open: [], fresh: [], shelved: [{ isStanding: true }] });
    expect(desk.timesSounded()).toBe(0);

    desk.clock.nowMs += HOUR_MS;
    expect(await desk.attention()).toMatchObject({ fresh: [{ alarm: { id: 2, shelved: null } }], shelved: [] });
    watchShelves(desk.context);
    expect(desk.timesSounded()).toBe(1);
    expect((await desk.audit()).filter(({ action }) => action.endsWith('shelved'))).toMatchObject([
      { operator: OPERATOR, note: 'Repairs', summary: { en: 'Shelved until 2026-06-17 19:00: The link is down.' } },
      { operator: null, summary: { en: 'The shelving ran out at 2026-06-17 19:00: The link is down.' } },
    ]);
  });

  it.each([false, true])('comes back when it gets more urgent (acknowledged: %s)', async (isAcknowledged) => {
    const desk = await openAlarmDesk();
    desk.raise();
    if (isAcknowledged) await desk.acknowledge();
    await desk.shelve();
    desk.raise('low');
    expect((await desk.attention()).open).toEqual([]);
    desk.raise('high');
    expect((await desk.attention()).fresh).toMatchObject([{ alarm: { priority: 'high' } }]);
    expect((await desk.audit()).at(-1)?.summary.en).toMatch(/^Unshelved because it became more urgent/);
    expect(desk.timesSounded()).toBe(2);
  });

  it('stays listed once it has closed, until it is unshelved', async () => {
    const desk = await openAlarmDesk();
    const { call, siteId } = desk;
    desk.raise();
    await desk.shelve();
    desk.clear();
    await desk.acknowledge();
    expect(await call('alarms.shelved', { siteId })).toMatchObject([{ id: 1, shelved: { reason: 'Repairs' } }]);
    await call('alarms.unshelve', { alarmId: 1, operator: 'Operator B' });
    expect(await call('alarms.shelved', { siteId })).toEqual([]);
    expect((await desk.audit()).at(-1)).toMatchObject({ action: 'alarm.unshelved', operator: 'Operator B' });
    await expect(desk.shelve()).rejects.toMatchObject(faultCode('alarm.closed'));
  });

  it('needs a reason, and an end within a week', async () => {
    const desk = await openAlarmDesk();
    desk.raise();
    await expect(desk.shelve(8 * 24 * 60)).rejects.toThrow(/minutes/);
    const blank = { alarmId: 1, minutes: 60, operator: OPERATOR, reason: ' ' };
    await expect(desk.call('alarms.shelve', blank)).rejects.toThrow(/reason/);
  });
});
