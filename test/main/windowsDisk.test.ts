import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { isHeld, makeFolder, makeFolderAsync, moveFile, PATIENCE_MS } from '../../src/main/disk.ts';
import { logFiles, openLog } from '../../src/main/log.ts';
import { outboxFault } from '../../src/main/service/live/conditions.ts';
import { QUIET_MS } from '../../src/main/service/live/heldOutbox.ts';
import { listStandingAlarms } from '../../src/main/store/alarms.ts';
import { writeBackup } from '../../src/main/store/backup.ts';
import { backupsDir, rotateBackups } from '../../src/main/store/backupFolder.ts';
import { lockDataFolder } from '../../src/main/store/folderLock.ts';
import { asStorageError } from '../../src/main/store/storageError.ts';
import { placeMark, readMark } from '../../src/main/telemetry/folder/ownerMark.ts';
import { startLiveRig } from '../support/liveRig.ts';
import { settingKeys, storageFault, storeSetting, thrownBy } from '../support/storage.ts';
import { tempFolder } from '../support/tempFolder.ts';
import { windowsDisk } from '../support/windowsDisk.ts';

const systemError = (code: string, syscall: string, dest?: string) =>
  Object.assign(new Error(code), { code, syscall, dest });

describe("a drive's root", () => {
  test('takes a data folder and a backup', async () => {
    const [dataDir, stick] = [tempFolder(), tempFolder()];
    windowsDisk([dataDir, stick]);
    expect(() => mkdirSync(stick, { recursive: true })).toThrow('EPERM');
    storeSetting(dataDir, 'kept', 1);
    lockDataFolder(dataDir).release();
    await makeFolderAsync(stick);
    writeBackup(dataDir, join(stick, 'b.sqlite'));
    expect(settingKeys(join(stick, 'b.sqlite'))).toContain('kept');
  });

  test('a folder that cannot be made is still refused, and a missing drive is named', async () => {
    const closed = join(tempFolder(), 'closed');
    windowsDisk([closed]);
    expect(() => makeFolder(closed)).toThrow('EPERM');
    await expect(makeFolderAsync(closed)).rejects.toThrow('EPERM');
    expect(asStorageError(systemError('ENOENT', 'mkdir'), 'Q:\\')).toMatchObject(storageFault('unreachable'));
  });
});

describe('a file that is held open', () => {
  test('a backup waits for the virus scanner', () => {
    const [dataDir, stick] = [tempFolder(), tempFolder()];
    storeSetting(dataDir, 'kept', 1);
    let refusals = 3;
    windowsDisk().isHeld = (name) => name.endsWith('.partial') && refusals-- > 0;
    writeBackup(dataDir, join(stick, 'b.sqlite'));
    expect([refusals, readdirSync(stick)]).toEqual([-1, ['b.sqlite']]);
  });

  test('one that stays held is named as that, and a folder in the way is not', () => {
    const folder = tempFolder();
    const [from, to] = ['a', 'b'].map((name) => join(folder, name));
    for (const path of [from, to]) writeFileSync(path, path);
    windowsDisk().isHeld = (name) => name === 'b';
    const error = thrownBy(() => moveFile(from, to, PATIENCE_MS.brief));
    expect(asStorageError(error, to)).toMatchObject(storageFault('held'));
    expect(readFileSync(to, 'utf8')).toBe(to);
    expect(isHeld(systemError('EPERM', 'rename', folder))).toBe(false);
  });

  test('an old backup that is being copied goes the next time, and the others now', () => {
    const dataDir = tempFolder();
    const names = [1, 2, 3].map((day) => `automatic-2026-03-0${day}T120000Z.sqlite`);
    makeFolder(backupsDir(dataDir));
    for (const name of names) writeFileSync(join(backupsDir(dataDir), name), '');
    const disk = windowsDisk();
    disk.isHeld = (name) => name === names[1];
    expect(rotateBackups(dataDir, 1, Date.parse('2026-04-01'))).toEqual([names[1]]);
    expect(readdirSync(backupsDir(dataDir))).toEqual(names.slice(1));
  });

  test('a log that is being viewed loses no entry, new or old', () => {
    const dataDir = tempFolder();
    const files = logFiles(dataDir);
    makeFolder(join(dataDir, 'logs'));
    writeFileSync(files[0], Buffer.alloc(2 ** 20));
    writeFileSync(files[1], 'older');
    windowsDisk().isHeld = (name) => name === 'feederdesk.log';
    for (let entry = 0; entry < 6; entry++) openLog(dataDir).info(`entry ${entry}`);
    expect(readFileSync(files[0], 'utf8').match(/entry \d/g)).toHaveLength(6);
    expect(readFileSync(files[2], 'utf8')).toBe('older');
  });

  test('an old mark does not keep a new one from counting', () => {
    const folder = tempFolder();
    const owner = { siteUid: 'a', site: 'North', host: 'desk', dataDir: folder, folder };
    const first = placeMark(folder, 'outbox', readMark(folder, 'outbox'), owner)!;
    windowsDisk().isHeld = (name) => name.endsWith('.1');
    expect(placeMark(folder, 'outbox', first, { ...owner, site: 'South' })).toBeDefined();
    expect(readMark(folder, 'outbox').owner?.site).toBe('South');
  });
});

test('a bad watched file that stays held is tried seldom, told of after a minute, and then set aside', async () => {
  const rig = await startLiveRig({ dataDir: tempFolder(), start: '2026-06-18T22:50:00+02:00', days: 1 });
  onTestFinished(rig.close);
  const alarm = () => listStandingAlarms(rig.service.context.db, rig.siteId).find(({ key }) => key === 'live.folder');
  const rejected = () => readdirSync(join(rig.folders.watch, 'rejected'));
  const disk = windowsDisk();
  let refusals = 0;
  disk.isHeld = (name) => name === 'bad.csv' && ++refusals > 0;
  rig.write('bad.csv', 'no,table\nat,all\n');
  await rig.settle();
  expect([refusals > 0, alarm(), rejected()]).toEqual([true, undefined, []]);
  await rig.settle(60_000);
  expect(alarm()?.message.en).toMatch(/Another program.*"bad\.csv"/);
  refusals = 0;
  await rig.settle(1000);
  expect([refusals, alarm() !== undefined]).toEqual([0, true]);

  disk.isHeld = () => false;
  await rig.settle(60_000);
  expect([alarm(), rejected()]).toEqual([undefined, ['bad.csv', 'bad.csv.reason.txt']]);
});

describe('the outbox', () => {
  const [DAY, NEXT_DAY] = ['2026-06-18', '2026-06-19'];

  test('a held file is tried again quietly, and only then raises an alarm that says so', async () => {
    const rig = await startLiveRig({ dataDir: tempFolder(), start: `${DAY}T22:50:00+02:00` });
    onTestFinished(rig.close);
    const { siteId, service, folders } = rig;
    const disk = windowsDisk();
    const alarm = () => listStandingAlarms(service.context.db, siteId).find(({ key }) => key === 'live.outbox');
    const shown = async () => (await service.call('live.status', { siteId })).outbox.find(({ day }) => day === DAY);
    async function approve(day: string) {
      const { id } = await service.call('plans.create', { siteId, day });
      await service.call('schedules.approve', { scheduleId: id, operator: 'Operator A' });
      return id;
    }
    await rig.tick();
    const first = rig.outbox()!.scheduleId;

    disk.isHeld = (name) => name === `${DAY}.json`;
    const second = await approve(DAY);
    expect([rig.outbox()!.scheduleId, alarm(), (await shown())!.writtenMs]).toEqual([first, undefined, null]);
    // No tick comes: the retry has its own timer.
    disk.isHeld = () => false;
    await expect.poll(() => rig.outbox()!.scheduleId).toBe(second);
    expect((await shown())!.writtenMs).not.toBeNull();

    // The time since the earlier wait does not count.
    rig.clock.steadyMs += QUIET_MS;
    disk.isHeld = (name) => name === `${DAY}.json`;
    const third = await approve(DAY);
    const hidden = join(
      folders.outbox,
      readdirSync(folders.outbox).find((name) => name.endsWith('.partial'))!,
    );
    const { mtimeMs } = statSync(hidden);
    const tomorrow = await approve(NEXT_DAY);
    expect([rig.outbox(NEXT_DAY)!.scheduleId, alarm()]).toEqual([tomorrow, undefined]);
    await rig.settle(QUIET_MS);
    expect(alarm()).toMatchObject({
      priority: 'high',
      message: { en: expect.stringMatching(/2026-06-18\.json.*Another program is keeping the file open/) },
      advice: { en: expect.not.stringContaining('writable') },
    });
    expect([(await shown())!.writtenMs, statSync(hidden).mtimeMs]).toEqual([null, mtimeMs]);

    disk.isHeld = () => false;
    await rig.settle(QUIET_MS);
    expect([rig.outbox()!.scheduleId, alarm(), existsSync(hidden)]).toEqual([third, undefined, false]);
  });

  test.each([
    ['ENOSPC', 'write', /Free some space/],
    ['EACCES', 'open', /Make the folder and its files writable/],
    ['ENOENT', 'mkdir', /drive or share is connected/],
  ])('the advice fits %s', (code, syscall, advice) => {
    expect(outboxFault('out', systemError(code, syscall)).advice.en).toMatch(advice);
  });
});
