import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { databasePath } from '../../../../src/main/store/database.ts';
import { profileIdOn, readProfileSummary } from '../../../../src/main/store/profiles.ts';
import { readSchedule } from '../../../../src/main/store/scheduleContents.ts';
import { pack } from '../../../../src/main/store/sql.ts';
import { openComputer, type Computer } from '../../../support/computer.ts';
import { exampleSite } from '../../../support/examples.ts';
import { allRows, storageFault } from '../../../support/storage.ts';

const [YESTERDAY, TODAY, TOMORROW] = ['2026-06-17', '2026-06-18', '2026-06-19'];
const NOW = '2026-06-18T10:20:00+02:00';

async function exported(desk: Computer, siteId: number, days = {}) {
  const { name, base64 } = await desk.call('transfer.export', { siteId, ...days });
  return { name, base64 };
}

const carry = async (from: Computer, siteId: number, to: Computer) =>
  to.call('transfer.import', { file: await exported(from, siteId) });

const statesOn = async (desk: Computer, siteId: number, day: string) =>
  (await desk.call('schedules.list', { siteId, day })).map(({ state }) => state);

async function laptopWithPlans(...days: string[]) {
  const laptop = await openComputer(NOW);
  const siteId = await laptop.addSite();
  for (const day of days) {
    laptop.addForecast(siteId, day);
    await laptop.planAndApprove(siteId, day);
  }
  return { laptop, siteId };
}

test('a site arrives with its forecasts and plans; importing again, or carrying it back, changes nothing', async () => {
  const { laptop, siteId } = await laptopWithPlans(YESTERDAY, TODAY, TOMORROW);
  // Made while today's plan runs, so it keeps that plan's morning.
  await laptop.call('plans.create', { siteId, day: TODAY });
  const room = await openComputer(NOW);
  const otherId = await room.addSite({ ...exampleSite(), name: 'Another feeder' });
  room.addForecast(otherId, TODAY);
  await room.planAndApprove(otherId, TODAY);

  const file = await exported(laptop, siteId);
  const merged = await room.call('transfer.import', { file });
  expect(merged).toMatchObject({ isNewSite: true, added: { siteVersions: 1, profiles: 3, schedules: 4 } });

  const [plan, rest] = await room.call('schedules.list', { siteId: merged.siteId, day: TODAY });
  const [, original] = await laptop.call('schedules.list', { siteId, day: TODAY });
  const [here, there] = [
    await room.call('schedules.get', { scheduleId: rest.id }),
    await laptop.call('schedules.get', { scheduleId: original.id }),
  ];
  expect([here.site, here.schedule, here.totals]).toEqual([there.site, there.schedule, there.totals]);
  expect([rest.parentId, ...new Set(here.timeline.map(({ scheduleId }) => scheduleId))]).toEqual([
    plan.id,
    plan.id,
    rest.id,
  ]);
  expect(plan.staleReasons).toEqual([]);

  const [roomBefore, laptopBefore] = [allRows(room.context.db), allRows(laptop.context.db)];
  await room.call('transfer.import', { file });
  await carry(room, merged.siteId, laptop);
  expect([allRows(room.context.db), allRows(laptop.context.db)]).toEqual([roomBefore, laptopBefore]);
});

test('past days keep their approval, but no file makes a plan active for today or later', async () => {
  const { laptop, siteId } = await laptopWithPlans(YESTERDAY, TODAY);
  await laptop.call('sites.setAutoApply', { siteId, isOn: true });
  const room = await openComputer(NOW);
  await carry(laptop, siteId, room);

  expect(await room.call('schedules.list', { siteId, day: YESTERDAY })).toMatchObject([
    { state: 'active', decision: { operator: 'Operator A', note: '已核对' } },
  ]);
  const [waiting] = await room.call('schedules.list', { siteId, day: TODAY });
  expect(waiting).toMatchObject({ state: 'proposed', decision: null });
  expect(await room.call('sites.list', {})).toMatchObject([{ autoApply: false }]);
  expect(await room.call('schedules.approve', { scheduleId: waiting.id, operator: 'Operator B' })).toMatchObject({
    state: 'active',
  });
});

test("where both sides opened the same site file, the room's active plan and newer forecast stay in force", async () => {
  const { laptop, siteId } = await laptopWithPlans(YESTERDAY);
  const room = await openComputer('2026-06-18T11:00:00+02:00');
  const roomSiteId = await room.addSite();
  room.addForecast(roomSiteId, YESTERDAY, 'newer.csv', 0.9);
  await room.planAndApprove(roomSiteId, YESTERDAY);

  expect(await carry(laptop, siteId, room)).toMatchObject({
    siteId: roomSiteId,
    added: { siteVersions: 0, schedules: 1 },
  });
  expect(await room.call('schedules.list', { siteId: roomSiteId, day: YESTERDAY })).toMatchObject([
    { version: 1, state: 'active', staleReasons: [] },
    { version: 2, state: 'superseded', staleReasons: ['forecast'] },
  ]);
  const { db } = room.context;
  expect(readProfileSummary(db, profileIdOn(db, roomSiteId, 'forecast', YESTERDAY)!).name).toBe('newer.csv');
});

test('an edit made in the field becomes current, unless the site was edited here too; an old file undoes nothing', async () => {
  const { laptop, siteId } = await laptopWithPlans();
  const room = await openComputer(NOW);
  const rename = (desk: Computer, name: string) =>
    desk.call('sites.save', { siteId, site: { ...exampleSite(), name } });
  const first = await exported(laptop, siteId);
  await room.call('transfer.import', { file: first });

  await rename(laptop, 'Surveyed');
  expect(await carry(laptop, siteId, room)).toMatchObject({ siteName: 'Surveyed', keptLocalSite: false });
  expect(await room.call('transfer.import', { file: first })).toMatchObject({ siteName: 'Surveyed' });

  await rename(laptop, 'Surveyed again');
  await rename(room, 'Edited here');
  expect(await carry(laptop, siteId, room)).toMatchObject({
    siteName: 'Edited here',
    keptLocalSite: true,
    added: { siteVersions: 1 },
  });
});

test('a file holds only the chosen site and days', async () => {
  const { laptop, siteId } = await laptopWithPlans(YESTERDAY, TOMORROW);
  await laptop.addSite({ ...exampleSite(), name: 'Not for export' });
  const file = await exported(laptop, siteId, { fromDay: TODAY });
  expect(gunzipSync(Buffer.from(file.base64, 'base64')).includes('Not for export')).toBe(false);
  const room = await openComputer(NOW);
  expect((await room.call('transfer.import', { file })).added).toEqual({ siteVersions: 1, profiles: 1, schedules: 1 });
  expect(await statesOn(room, siteId, TOMORROW)).toEqual(['proposed']);
  await expect(exported(laptop, siteId, { fromDay: TODAY, toDay: YESTERDAY })).rejects.toThrow('before the first');
});

test('a damaged, foreign, newer or falsified file is refused whole', async () => {
  const { laptop, siteId } = await laptopWithPlans(TOMORROW);
  const good = Buffer.from((await exported(laptop, siteId)).base64, 'base64');
  function edited(edit: (db: Sqlite.Database) => unknown) {
    const db = new Sqlite(gunzipSync(good));
    edit(db);
    return gzipSync(db.serialize());
  }
  function overloadBattery(db: Sqlite.Database) {
    const schedule = readSchedule(db, 1);
    schedule.periods[3].devices.ESS14.kw = 9000;
    db.prepare('UPDATE schedule_contents SET schedule = ?').run(pack(schedule));
  }
  // One bit alone may only point the decompressor at another copy of the same bytes.
  const flipped = good.map((byte, index) => (Math.abs(index - good.length / 2) < 4 ? byte ^ 1 : byte));
  const unverified = { faults: [{ code: 'transfer.unverified', file: 'bad.feederdesk' }] };
  const cases: [Uint8Array, object][] = [
    [new Uint8Array(), storageFault('badTransfer')],
    [good.subarray(0, good.length - 9), storageFault('badTransfer')],
    [flipped, storageFault('badTransfer')],
    [gzipSync('{"format": 1}'), storageFault('badTransfer')],
    [readFileSync(databasePath(laptop.context.dataDir)), storageFault('badTransfer')],
    [edited((db) => db.pragma('user_version = 9999')), storageFault('newer')],
    [edited((db) => db.exec('UPDATE schedules SET cost = cost - 100')), unverified],
    [edited(overloadBattery), unverified],
  ];
  const room = await openComputer(NOW);
  const before = allRows(room.context.db);
  for (const [bytes, fault] of cases) {
    const file = { name: 'bad.feederdesk', base64: Buffer.from(bytes).toString('base64') };
    await expect(room.call('transfer.import', { file })).rejects.toMatchObject(fault);
  }
  expect(allRows(room.context.db)).toEqual(before);
});
