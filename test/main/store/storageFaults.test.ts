import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { productDir } from '../../../src/main/paths.ts';
import { databasePath, openDatabase } from '../../../src/main/store/database.ts';
import { DAY, openDesk } from '../../support/service.ts';
import { allRows, fingerprint, storeSetting } from '../../support/storage.ts';
import { tempFolder } from '../../support/tempFolder.ts';

type Desk = Awaited<ReturnType<typeof openDesk>>;

/** Each spoils the storage under a running service, and returns what mends it. */
const faults: [string, RegExp, (desk: Desk) => () => unknown][] = [
  [
    'diskFull',
    /disk is full.*Free some space/,
    ({ context: { db } }) => {
      db.pragma(`max_page_count = ${db.pragma('page_count', { simple: true })}`);
      return () => db.pragma('max_page_count = 1000000');
    },
  ],
  [
    'locked',
    /locked the database.*Close that program/,
    ({ context: { db }, dataDir }) => {
      db.pragma('busy_timeout = 10');
      const other = openDatabase(dataDir).exec('BEGIN IMMEDIATE');
      return () => other.close();
    },
  ],
];

test.each(faults)('%s: a plan is refused whole, and stored once the fault is mended', async (fault, words, spoil) => {
  const desk = await openDesk();
  const before = allRows(desk.context.db);
  const mend = spoil(desk);
  expect(await desk.handle({ name: 'plans.create', input: { siteId: desk.siteId, day: DAY } })).toMatchObject({
    error: { faults: [{ code: `storage.${fault}` }], message: { en: expect.stringMatching(words) } },
  });
  expect(allRows(desk.context.db)).toEqual(before);
  mend();
  expect(await desk.plan()).toMatchObject({ version: 1 });
});

describe.skipIf(process.platform === 'win32')('as the operating system reports it', () => {
  test('a write that does not fit leaves no backup, whole or partial', () => {
    const [dataDir, stick] = [tempFolder(), tempFolder()];
    storeSetting(dataDir, 'large', 'x'.repeat(500_000));
    const command = [
      process.execPath,
      join(productDir, 'src/main/hosts/cli/main.ts'),
      'backup',
      stick,
      '--data',
      dataDir,
    ];
    const { status, stderr } = spawnSync('sh', ['-c', 'ulimit -f 200 && exec "$@"', 'sh', ...command], {
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/nothing was stored.*full/)]);
    expect(readdirSync(stick)).toEqual([]);
  });

  // Root may write anywhere, so the child gives that up once its code is loaded.
  const OPEN_AS_USER = `
    import Sqlite from 'better-sqlite3';
    import { openDatabase } from './src/main/store/database.ts';
    new Sqlite(':memory:');
    if (process.getuid() === 0) process.setuid(65534);
    try { openDatabase(process.argv[1], { migrations: [{ version: 9999 }] }); } catch (error) { console.log(error.message); }`;

  test.each([
    ['folder', 0o555, 0o666],
    ['file', 0o777, 0o444],
  ])('a read-only %s is refused at the start', (_, folderMode, fileMode) => {
    const dataDir = tempFolder();
    storeSetting(dataDir, 'kept', 1);
    const before = fingerprint(dataDir);
    chmodSync(databasePath(dataDir), fileMode);
    chmodSync(dataDir, folderMode);
    const options = { cwd: productDir, encoding: 'utf8' } as const;
    const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', OPEN_AS_USER, dataDir], options);
    chmodSync(dataDir, 0o755);
    expect(stdout).toMatch(/cannot be written to.*write access/);
    expect(fingerprint(dataDir)).toEqual(before);
  });
});
