import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { logFiles } from '../../../../src/main/log.ts';
import { foldersOf, saveFolders } from '../../../../src/main/service/live/folders.ts';
import { backUpIfDue } from '../../../../src/main/service/records/backups.ts';
import { backupsDir, listBackups } from '../../../../src/main/store/backupFolder.ts';
import { diagnosticsOf } from '../../../../src/main/store/diagnostics.ts';
import { outboxPath, readOutboxFile } from '../../../../src/main/telemetry/outboxFile.ts';
import { openComputer, type Computer } from '../../../support/computer.ts';
import { exampleSite } from '../../../support/examples.ts';
import { DAY, openDesk, openTestService } from '../../../support/service.ts';
import { damageTable, storageFault, storeSetting } from '../../../support/storage.ts';
import { tempFolder } from '../../../support/tempFolder.ts';

const NOW = '2026-06-18T10:00:00Z';
const operator = 'Operator A';

const siteNames = async (desk: Computer) => (await desk.call('sites.list', {})).map(({ name }) => name);

test('a running service restores a backup, says so, goes on working, and can undo it', async () => {
  const desk = await openComputer(NOW);
  const siteId = await desk.addSite({ ...exampleSite(), name: 'Earlier' });
  const { name } = await desk.call('backups.create', {});
  await desk.addSite({ ...exampleSite(), name: 'Later' });
  const events: string[] = [];
  desk.subscribe(({ type }) => events.push(type));

  await desk.call('backups.restore', { name, operator, note: 'Wrong import' });
  expect(events).toContain('restored');
  expect(await siteNames(desk)).toEqual(['Earlier']);
  expect((await desk.call('history.audit', { siteId }))[0]).toMatchObject({
    action: 'records.restored',
    operator,
    note: 'Wrong import',
  });

  const undo = (await desk.call('backups.list', {})).backups.find(({ kind }) => kind === 'before-restore')!;
  await desk.call('backups.restore', { name: undo.name, operator });
  expect(await siteNames(desk)).toEqual(['Earlier', 'Later']);
});

test('after a restore the outbox holds the restored plan, and the log tells the story', async () => {
  const first = await openDesk();
  await first.close();
  const desk = await openTestService({ dataDir: first.dataDir, isResident: true });
  async function activate() {
    const { id } = await desk.call('plans.create', { siteId: 1, day: DAY });
    await desk.call('schedules.approve', { scheduleId: id, operator });
  }
  const inOutbox = () => readOutboxFile(outboxPath(foldersOf(desk.context, 1).outbox, DAY))?.version;
  await activate();
  const { name } = await desk.call('backups.create', {});
  await activate();
  expect(inOutbox()).toBe(2);
  await desk.call('backups.restore', { name, operator });
  await expect.poll(inOutbox, { timeout: 60_000 }).toBe(1);
  expect(readFileSync(logFiles(desk.dataDir)[0], 'utf8')).toMatch(/Started.*Schedule 2 .*Stopped.*Started.*Restored/s);
});

test('a bad upload does not even pause the service', async () => {
  const desk = await openComputer(NOW);
  const { db } = desk.context;
  const file = { name: 'notes.sqlite', base64: btoa('not a database') };
  await expect(desk.call('backups.restoreFile', { file, operator })).rejects.toThrow(/^notes\.sqlite.*not a whole/);
  expect(db.open).toBe(true);
});

test('the page cannot name a path, neither as a backup nor inside an uploaded one', async () => {
  const [other, desk] = [await openComputer(NOW), await openComputer(NOW)];
  await expect(desk.call('backups.download', { name: '../feederdesk.sqlite' })).rejects.toMatchObject(
    storageFault('noSuchFile'),
  );

  const siteId = await other.addSite();
  saveFolders(other.context, siteId, { outbox: tempFolder() });
  const { name, base64 } = await other.call('backups.download', await other.call('backups.create', {}));
  await desk.call('backups.restoreFile', { file: { name, base64 }, operator });
  expect(await siteNames(desk)).toEqual([exampleSite().name]);
  expect(foldersOf(desk.context, siteId).outbox).toContain(desk.context.dataDir);
});

test('automatic backups keep to their interval and their number', async () => {
  const desk = await openComputer(NOW);
  await desk.call('backups.configure', { everyHours: 2, keep: 2 });
  for (const hour of [10, 11, 12, 13, 14, 15]) {
    desk.setTime(`2026-06-18T${hour}:00:00Z`);
    await backUpIfDue(desk.context);
  }
  expect(listBackups(desk.context.dataDir).map(({ timeMs }) => new Date(timeMs).getUTCHours())).toEqual([14, 12]);
});

test('a failed automatic backup is an alarm until one succeeds', async () => {
  const desk = await openComputer(NOW);
  const siteId = await desk.addSite();
  writeFileSync(backupsDir(desk.context.dataDir), '');
  await backUpIfDue(desk.context);
  expect(await desk.call('alarms.open', { siteId })).toMatchObject([{ key: 'backup', clearedMs: null }]);

  rmSync(backupsDir(desk.context.dataDir));
  desk.setTime('2026-06-18T10:15:00Z');
  await backUpIfDue(desk.context);
  expect(await desk.call('alarms.open', { siteId })).toMatchObject([{ key: 'backup', clearedMs: expect.any(Number) }]);
});

test('diagnostics hold the log and the counts, but not the site', async () => {
  const desk = await openComputer(NOW);
  await desk.addSite({ ...exampleSite(), name: 'Confidential' });
  desk.context.log.warn('Something odd.');
  const files = unzipSync(Buffer.from((await desk.call('diagnostics.export', {})).base64, 'base64'));
  expect(JSON.parse(strFromU8(files['about.json'])).database).toMatchObject({ integrity: ['ok'], rows: { sites: 1 } });
  expect(strFromU8(files['logs/feederdesk.log'])).toContain('Something odd.');
  expect(
    Object.values(files)
      .map((bytes) => strFromU8(bytes))
      .join(),
  ).not.toContain('Confidential');
});

test('diagnostics of a damaged database say that it is damaged', () => {
  const dataDir = tempFolder();
  damageTable(storeSetting(dataDir, 'kept', 1), 'settings');
  const { database } = JSON.parse(strFromU8(unzipSync(diagnosticsOf(dataDir, 0))['about.json']));
  expect(database.rows).toMatchObject({ sites: 0, settings: { error: expect.stringContaining('malformed') } });
});
