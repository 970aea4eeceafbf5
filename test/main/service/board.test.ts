import { expect, test } from 'vitest';
import { addDays } from '../../../src/engine/common/time.ts';
import { watchLimits } from '../../../src/main/service/alarms/alarmWatch.ts';
import { worstFirst } from '../../../src/renderer/views/board/ranking.ts';
import { at, DAY, faultCode, openDesk, OPERATOR } from '../../support/service.ts';

async function threeSites() {
  const desk = await openDesk();
  watchLimits(desk.context);
  const add = async (name: string) => (await desk.call('sites.save', { site: { ...desk.site, name } })).id;
  const [bare, archived] = [await add('No forecast'), await add('Archived')];
  await desk.call('sites.setArchived', { siteId: archived, isOn: true });
  return { ...desk, add, bare };
}

test('the board has every site in service, and ranks a broken limit above a missing plan above a sound feeder', async () => {
  const { call, add, activate, approve, clock, siteId, bare } = await threeSites();
  await activate();
  const troubled = await add('Troubled');
  await approve((await call('plans.create', { siteId: troubled, day: DAY, forecast: 'synthetic' })).id);
  clock.nowMs = at('12:05');
  const values = Object.entries({ load: 1, pv: 0, wind: 0 }).map(([channel, value]) => ({ channel, value }));
  await call('live.enter', { siteId: troubled, values });
  const ranked = async () => worstFirst(await call('board.get', {}));
  expect((await ranked()).map(({ site }) => site.id)).toEqual([troubled, bare, siteId]);

  // A change shows at once, within the same minute too.
  const [{ id: alarmId }] = await call('alarms.open', { siteId: troubled });
  await call('alarms.shelve', { alarmId, minutes: 30, operator: OPERATOR, reason: 'Known' });
  expect((await ranked()).find(({ site }) => site.id === troubled).attention.shelved).toHaveLength(1);

  // An old reading gives its age, but no state.
  clock.nowMs = at('15:00');
  expect((await ranked()).find(({ site }) => site.id === troubled)).toMatchObject({
    now: { source: 'plan' },
    measuredMs: at('12:05'),
  });
});

test('planning tomorrow for all goes on past a site that fails, and approving them is all or none', async () => {
  const { call, add, clock, siteId, bare, summary, site } = await threeSites();
  clock.nowMs = at('16:00');
  const days = await call('board.planTomorrow', { operator: OPERATOR });
  expect(days).toMatchObject([
    { siteId, proposed: { day: addDays(DAY, 1), state: 'proposed' } },
    { siteId: bare, failure: { en: expect.stringContaining('forecast') } },
  ]);

  const edited = await add('Edited');
  const stale = await call('plans.create', { siteId: edited, day: addDays(DAY, 1), forecast: 'synthetic' });
  await call('sites.save', { siteId: edited, site: { ...site, name: 'Edited again' } });
  const approveAll = (...scheduleIds: number[]) => call('schedules.approveAll', { scheduleIds, operator: OPERATOR });
  const { id } = days[0].proposed;
  await expect(approveAll(id, stale.id)).rejects.toMatchObject(faultCode('schedule.stale'));
  expect((await summary(id)).state).toBe('proposed');
  expect(await approveAll(id)).toMatchObject([{ state: 'active', decision: { operator: OPERATOR } }]);
});
