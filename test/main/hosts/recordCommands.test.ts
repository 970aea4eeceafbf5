import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, test, vi } from 'vitest';
import { commands } from '../../../src/main/hosts/cli/commands/index.ts';
import { productDir } from '../../../src/main/paths.ts';
import { databasePath } from '../../../src/main/store/database.ts';
import { lockDataFolder } from '../../../src/main/store/folderLock.ts';
import { addMeasurements } from '../../../src/main/store/measurements.ts';
import { thinStep } from '../../../src/main/store/measurements/thin.ts';
import { exampleSite } from '../../support/examples.ts';
import { fivePoints } from '../../support/measurementStore.ts';
import { DAY, faultCode, openDesk } from '../../support/service.ts';
import { settingKeys, storageFault, storeSetting, withSqlite } from '../../support/storage.ts';
import { tempFolder } from '../../support/tempFolder.ts';

async function run(dataDir: string, ...args: string[]) {
  const program = new Command().exitOverride();
  (await commands[args[0]]()).register(program);
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  try {
    await program.parseAsync([...args, ...(args.includes('--backup') ? [] : ['--data', dataDir]), '--json'], {
      from: 'user',
    });
    return JSON.parse(write.mock.calls.map(([chunk]) => chunk).join(''));
  } finally {
    write.mockRestore();
  }
}

test('a backup taken beside a running service restores the same history on another computer', async () => {
  const desk = await openDesk();
  await desk.activate();
  const [stick, other] = [tempFolder(), tempFolder()];
  const { file } = await run(desk.dataDir, 'backup', stick);
  expect(await run(other, 'restore', file)).toEqual({ file, previous: null });
  expect((await run(other, 'history')).schedules).toMatchObject([{ day: DAY, status: 'optimal' }]);
  expect(await run(other, 'history')).toEqual(await run(desk.dataDir, 'history'));
});

test('a data folder with no name is not taken for the current one', async () => {
  await expect(run('', 'backup')).rejects.toThrow('Name a folder');
});

test('restore is refused while the folder is being operated', async () => {
  const dataDir = tempFolder();
  storeSetting(dataDir, 'earlier', 1);
  const { file } = await run(dataDir, 'backup');
  storeSetting(dataDir, 'later', 2);
  const lock = lockDataFolder(dataDir);
  await expect(run(dataDir, 'restore', file)).rejects.toMatchObject(faultCode('data.locked'));
  lock.release();
  expect(settingKeys(databasePath(dataDir))).toEqual(['earlier', 'later']);
  expect((await run(dataDir, 'backup', '--list')).backups).toMatchObject([{ file, kind: 'manual' }]);
});

test('no command replaces a file, and a misspelt name creates nothing', async () => {
  const [dataDir, empty] = [tempFolder(), tempFolder()];
  storeSetting(dataDir, 'kept', 1);
  const notes = join(dataDir, 'notes.txt');
  writeFileSync(notes, 'mine');
  for (const command of [['backup'], ['diagnostics'], ['measurements'], ['transfer', 'export']]) {
    await expect(run(dataDir, ...command, notes)).rejects.toMatchObject(storageFault('exists'));
  }
  expect(readFileSync(notes, 'utf8')).toBe('mine');
  await expect(run(empty, 'backup')).rejects.toMatchObject(storageFault('missing'));
  for (const command of [['restore'], ['transfer', 'import']]) {
    await expect(run(empty, ...command, join(empty, 'nothing'))).rejects.toMatchObject(storageFault('noSuchFile'));
  }
  expect(readdirSync(empty)).toEqual([]);
});

test('transfer asks which of several sites, and carries it', async () => {
  const desk = await openDesk();
  await desk.plan();
  await desk.call('sites.save', { site: { ...exampleSite(), name: 'Second' } });
  const [file, room] = [join(tempFolder(), 'site.feederdesk'), tempFolder()];
  await expect(run(desk.dataDir, 'transfer', 'export', file)).rejects.toThrow(/2 sites match.*2 "Second"/);
  await run(desk.dataDir, 'transfer', 'export', file, '--site', desk.site.name);
  expect((await run(room, 'transfer', 'import', file)).added).toEqual({ siteVersions: 1, profiles: 1, schedules: 1 });
  expect((await run(room, 'transfer', 'import', file)).added).toEqual({ siteVersions: 0, profiles: 0, schedules: 0 });
});

test('storage shows what the records take, and sets thinning only when it is signed and its loss accepted', async () => {
  const { dataDir, siteId, call } = await openDesk();
  const thin = (...flags: string[]) => run(dataDir, 'storage', '--thin-after', '30', ...flags);
  await expect(thin('--accept-loss')).rejects.toMatchObject(faultCode('thinning.unsigned'));
  await expect(thin('--operator', 'Operator A')).rejects.toMatchObject(faultCode('thinning.lossNotAccepted'));
  const { thinningAfterDays, databaseBytes, reusableBytes, kinds } = await run(dataDir, 'storage');
  expect(thinningAfterDays).toBeNull();
  expect(kinds.reduce((sum, { bytes }) => sum + bytes, reusableBytes)).toBe(databaseBytes);
  expect(await thin('--operator', 'Operator A', '--accept-loss')).toMatchObject({ thinningAfterDays: 30 });
  const off = await run(dataDir, 'storage', '--thin-off', '--operator', 'Operator B', '--note', 'a study');
  expect(off.thinningAfterDays).toBeNull();
  expect(await call('history.audit', { siteId, limit: 2 })).toMatchObject([
    { action: 'records.thinning', operator: 'Operator B', note: 'a study' },
    { action: 'records.thinning', operator: 'Operator A' },
  ]);
  await expect(run(join(dataDir, 'typo'), 'storage')).rejects.toMatchObject(storageFault('missing'));
});

test('the raw values that thinning deleted are exported from a backup, each once and exactly', async () => {
  const { context, dataDir, siteId } = await openDesk();
  const values = [...fivePoints(450)].flat();
  addMeasurements(context.db, siteId, values);
  const backup = (await run(dataDir, 'backup')).file;
  while (thinStep(context.db, Date.parse(DAY)));
  const folder = tempFolder();
  expect(await run(dataDir, 'measurements', join(folder, 'now.csv'), '--channels', 'soc,pv')).toMatchObject({
    values: 90,
  });
  const { file } = await run(dataDir, 'measurements', folder, '--backup', backup);
  const rows = readFileSync(file, 'utf8')
    .split('\r\n')
    .slice(1, -1)
    .map((line) => line.split(','));
  expect(rows.map((cells) => [Date.parse(cells[0]), Number(cells[2]), Date.parse(cells[8])].join())).toEqual(
    values.map(({ timeMs, value, receivedMs }) => [timeMs, value, receivedMs].join()),
  );
});

test('a backup of release 1.0.0 is exported and left as it is, and what is no backup leaves no file', async () => {
  const folder = tempFolder();
  const [backup, out] = [join(folder, 'old.sqlite'), join(folder, 'out.csv')];
  const exported = () => run('', 'measurements', out, '--backup', backup, '--site', '1');
  await expect(exported()).rejects.toMatchObject(storageFault('noSuchFile'));
  for (const content of ['', 'time,load\n'.repeat(50)]) {
    writeFileSync(backup, content);
    await expect(exported()).rejects.toMatchObject(storageFault('badBackup'));
    expect(readdirSync(folder)).toEqual(['old.sqlite']);
  }
  copyFileSync(join(productDir, 'test/fixtures/releases/1.0.0/feederdesk.sqlite'), backup);
  const stored = withSqlite(backup, (db) =>
    db.prepare('SELECT count(*) FROM measurements WHERE site_id = 1').pluck().get(),
  );
  const before = readFileSync(backup);
  expect(stored).toBeGreaterThan(0);
  expect(await exported()).toMatchObject({ values: stored });
  expect([readdirSync(folder), readFileSync(backup).equals(before)]).toEqual([['old.sqlite', 'out.csv'], true]);
});
