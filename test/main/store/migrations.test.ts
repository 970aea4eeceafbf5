import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { migrationsDir, productDir } from '../../../src/main/paths.ts';
import { backupsDir, listBackups } from '../../../src/main/store/backupFolder.ts';
import { databasePath, openDatabase } from '../../../src/main/store/database.ts';
import { isOperated } from '../../../src/main/store/folderLock.ts';
import { listMigrations, schemaVersion } from '../../../src/main/store/migrations.ts';
import { faultCode } from '../../support/service.ts';
import { allRows, fingerprint, storageFault, thrownBy, withSqlite } from '../../support/storage.ts';
import { tempFolder } from '../../support/tempFolder.ts';

const FIRST = `
  CREATE TABLE plans (id INTEGER PRIMARY KEY); INSERT INTO plans VALUES (7);
  CREATE TABLE notes (plan_id REFERENCES plans ON DELETE CASCADE); INSERT INTO notes VALUES (7);`;

function release(...scripts: string[]) {
  const folder = tempFolder();
  scripts.forEach((script, index) => writeFileSync(join(folder, `00${index + 1}_step.sql`), script));
  return { migrations: listMigrations(folder) };
}

function folderOfFirstRelease() {
  const dataDir = tempFolder();
  openDatabase(dataDir, release(FIRST)).close();
  return dataDir;
}

test('the migrations are numbered from 1 with no gap', () => {
  const versions = listMigrations(migrationsDir).map(({ version }) => version);
  expect(versions).toEqual(versions.map((_, index) => index + 1));
});

test('an upgrade first backs up the old version; a new folder needs no backup', () => {
  const dataDir = folderOfFirstRelease();
  expect(listBackups(dataDir)).toEqual([]);

  const db = openDatabase(dataDir, release(FIRST, 'ALTER TABLE plans ADD cost DEFAULT 5'));
  expect([schemaVersion(db), allRows(db).plans]).toEqual([2, [{ id: 7, cost: 5 }]]);
  db.close();

  const [backup] = listBackups(dataDir);
  expect(backup.kind).toBe('before-upgrade');
  withSqlite(join(backupsDir(dataDir), backup.name), (old) => {
    expect([schemaVersion(old), allRows(old).plans]).toEqual([1, [{ id: 7 }]]);
  });
});

test('rebuilding a table does not cascade into the rows that refer to it', () => {
  const rebuild = `CREATE TABLE next (id INTEGER PRIMARY KEY, cost); INSERT INTO next (id) SELECT id FROM plans;
    DROP TABLE plans; ALTER TABLE next RENAME TO plans;`;
  const db = openDatabase(folderOfFirstRelease(), release(FIRST, rebuild));
  expect(allRows(db).notes).toEqual([{ plan_id: 7 }]);
  expect(db.pragma('foreign_keys', { simple: true })).toBe(1);
  db.close();
});

test.each([
  ['an error', 'DELETE FROM notes; SELECT * FROM nowhere'],
  ['a broken reference', 'DELETE FROM plans'],
])('%s in the last of several migrations leaves the file as it was', (_, script) => {
  const dataDir = folderOfFirstRelease();
  const before = fingerprint(dataDir);
  const next = release(FIRST, 'CREATE TABLE fine (id)', script);
  expect(thrownBy(() => openDatabase(dataDir, next))).toMatchObject(storageFault('upgradeFailed'));
  expect(fingerprint(dataDir)).toEqual(before);
});

test('without a backup there is no upgrade', () => {
  const dataDir = folderOfFirstRelease();
  writeFileSync(backupsDir(dataDir), '');
  const before = fingerprint(dataDir);
  expect(thrownBy(() => openDatabase(dataDir, release(FIRST, 'DELETE FROM notes')))).toMatchObject(
    storageFault('notAFolder'),
  );
  expect(fingerprint(dataDir)).toEqual(before);
});

/** Another process takes these locks, in the way of release 1.0.0, and then runs `script`. */
async function holding(dataDir: string, locks: string[], script: string) {
  const source = `const Sqlite = require('better-sqlite3');
    const locks = ${JSON.stringify(locks.map((name) => join(dataDir, name)))}.map((path) => new Sqlite(path));
    for (const lock of locks) lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    console.log('held');
    ${script}`;
  const child = spawn(process.execPath, ['-e', source], { cwd: productDir });
  const ended = once(child, 'exit');
  onTestFinished(() => void child.kill());
  await once(child.stdout, 'data');
  return { stop: () => (child.kill(), ended) };
}

test('a folder that another process operates is not upgraded, even to be read, until that one stops', async () => {
  const dataDir = folderOfFirstRelease();
  const next = release(FIRST, 'DELETE FROM notes');
  const other = await holding(dataDir, ['operating.lock'], 'setInterval(() => locks, 1000)');
  const before = fingerprint(dataDir);
  for (const readOnly of [false, true]) {
    const refusal = thrownBy(() => openDatabase(dataDir, { ...next, readOnly }));
    expect(refusal).toMatchObject(faultCode('data.locked'));
    expect(String(refusal)).toMatch(/upgrade.*Stop it first/);
  }
  expect([fingerprint(dataDir), listBackups(dataDir)]).toEqual([before, []]);
  openDatabase(dataDir, release(FIRST)).close();

  await other.stop();
  const db = openDatabase(dataDir, next);
  expect([schemaVersion(db), isOperated(dataDir)]).toEqual([2, false]);
  db.close();
});

test('a process that finds another upgrading waits for it, also if that one goes on to operate the folder', async () => {
  const dataDir = folderOfFirstRelease();
  await holding(
    dataDir,
    ['upgrade.lock', 'operating.lock'],
    `setTimeout(() => {
      new Sqlite(${JSON.stringify(databasePath(dataDir))}).exec('PRAGMA user_version = 2').close();
      locks[0].close();
    }, 300);
    setInterval(() => locks, 1000)`,
  );
  const db = openDatabase(dataDir, { ...release(FIRST, 'DELETE FROM notes'), busyTimeoutMs: 200 });
  expect([schemaVersion(db), allRows(db).notes, listBackups(dataDir)]).toEqual([2, [{ plan_id: 7 }], []]);
  db.close();
});
