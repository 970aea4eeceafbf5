import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { syntheticProfiles } from '../../../../src/engine/series/synthetic.ts';
import type { Site } from '../../../../src/engine/site/schema.ts';
import { foldersOf, saveFolders, type FolderChoice } from '../../../../src/main/service/live/folders.ts';
import { lockFolder, operatorOf } from '../../../../src/main/service/live/operator.ts';
import { claimDataFolder } from '../../../../src/main/service/live/simulated.ts';
import { saveProfiles } from '../../../../src/main/service/series/profiles.ts';
import { saveSite } from '../../../../src/main/service/sites/sites.ts';
import { tasks } from '../../../../src/main/service/tasks.ts';
import { listStandingAlarms } from '../../../../src/main/store/alarms.ts';
import { writeSetting } from '../../../../src/main/store/database.ts';
import { countMeasuredTimes } from '../../../../src/main/store/measurements.ts';
import { isAlike, outlineOf, strangerIn } from '../../../../src/main/telemetry/folder/likeness.ts';
import { placeMark, readMark } from '../../../../src/main/telemetry/folder/ownerMark.ts';
import { daysIn, outboxPath, readOutboxFile, writeOutboxFile } from '../../../../src/main/telemetry/outboxFile.ts';
import { exampleSite } from '../../../support/examples.ts';
import { at, DAY, faultCode, openTestService, OPERATOR } from '../../../support/service.ts';
import { tempFolder } from '../../../support/tempFolder.ts';

const NEXT = '2026-06-19';
const MEASURED = `time,load\n${DAY}T09:00:00+02:00,0.6\n${DAY}T09:15:00+02:00,0.61\n`;

const named = (name: string): Site => ({ ...exampleSite(), name });
/** The same devices on a network that is wired otherwise. */
function rewired(site: Site): Site {
  const branches = site.network.branches.map((branch) => ({ ...branch, from: 1 }));
  return { ...site, network: { ...site.network, branches: branches.slice(0, 32) } };
}
const fileIn = (folder: string, day = DAY) => readOutboxFile(outboxPath(folder, day));
const marksIn = (folder: string) => readdirSync(folder).filter((name) => name.startsWith('.'));

/** A real service that operates a data folder, as the console does. */
async function openRoom(dataDir = tempFolder()) {
  const service = await openTestService({ dataDir });
  const { context, call } = service;
  service.clock.nowMs = at('10:00');
  let steadyMs = 0;
  function operate() {
    context.pool.run = async (name, input) =>
      (await tasks[name]())(structuredClone(input) as never, { nowMs: () => 0 }) as never;
    lockFolder(context);
    operatorOf(context).open({ steadyMs: () => steadyMs });
  }
  operate();
  const room = {
    ...service,
    add: (site: Site, isExample = false) => saveSite(context, site, { isExample }).id,
    move: (siteId: number, choice: FolderChoice) => saveFolders(context, siteId, choice),
    folders: (siteId: number) => foldersOf(context, siteId),
    tick: () => ((steadyMs += 5000), operatorOf(context).tick()),
    alarm: (siteId: number, key = 'live.outbox') =>
      listStandingAlarms(context.db, siteId).find((alarm) => alarm.key === key),
    isWritten: async (siteId: number) => (await call('live.status', { siteId })).outbox[0].writtenMs !== null,
    backUp: async () => (await call('backups.create', {})).name,
    async activate(siteId: number, day = DAY, isSynthetic = false) {
      const profiles = syntheticProfiles(exampleSite(), day, day, 'forecast');
      saveProfiles(context, { siteId, kind: 'forecast', name: 'forecast.csv', profiles, isSynthetic });
      const { id } = await call('plans.create', { siteId, day });
      await call('schedules.approve', { scheduleId: id, operator: OPERATOR });
    },
    async restore(backup: string | { name: string; base64: string }) {
      if (typeof backup === 'string') await call('backups.restore', { name: backup, operator: OPERATOR });
      else
        await call('backups.restoreFile', { file: { name: backup.name, base64: backup.base64 }, operator: OPERATOR });
      operate();
      await room.tick();
    },
  };
  return room;
}

/** A room whose only site has written today's set points to `outbox`. */
async function writing(site: Site, outbox = tempFolder()) {
  const room = await openRoom();
  room.move(room.add(site), { outbox });
  await room.activate(1);
  return { ...room, outbox };
}

/** As release 1.0.0 left it: no mark, and only the site's name in the files. */
function asReleased(folder: string) {
  for (const name of marksIn(folder)) rmSync(join(folder, name));
  for (const name of readdirSync(folder).filter((one) => one.endsWith('.json')))
    writeFileSync(join(folder, name), readFileSync(join(folder, name), 'utf8').replace(/"siteUid":"[^"]*",/, ''));
}

describe('two data folders', () => {
  test("a site is refused another's outbox, at once and at each write, until it is handed over", async () => {
    const north = await writing(named('North'));
    const { outbox } = north;
    await north.activate(1, NEXT);
    const south = await openRoom();
    south.add(named('South'));
    expect(() => south.move(1, { outbox })).toThrow(/belongs to another site, "North".*--take-over/);
    expect(south.folders(1).outbox).toContain(south.dataDir);

    // Release 1.0.0 stored any folder.
    writeSetting(south.context.db, 'live.1.folders', { outbox });
    await south.activate(1);
    expect(fileIn(outbox)?.site).toBe('North');
    expect(south.alarm(1)).toMatchObject({ priority: 'high', advice: { en: expect.stringContaining('--take-over') } });
    for (const part of [outbox, 'North', north.dataDir]) expect(south.alarm(1)?.message.zh).toContain(part);
    expect(await south.isWritten(1)).toBe(false);

    south.move(1, { outbox, takesOver: true });
    await Promise.all([south.tick(), north.tick()]);
    expect([fileIn(outbox)?.site, south.alarm(1), await south.isWritten(1)]).toEqual(['South', undefined, true]);
    const listed = readdirSync(outbox, { recursive: true, encoding: 'utf8' });
    expect(listed.filter((name) => name.endsWith('.json'))).toEqual([`${DAY}.json`]);
    expect(readOutboxFile(join(outbox, 'set-aside', `${NEXT}.json.1.old`))?.site).toBe('North');
    expect([north.alarm(1)?.message.en, await north.isWritten(1)]).toEqual([expect.stringContaining('"South"'), false]);
  });

  test('the reader may delete the day files, the mark or everything', async () => {
    const north = await writing(named('North'));
    const { outbox } = north;
    const south = await openRoom();
    south.add(named('South'));
    const expectRefusal = () => expect(() => south.move(1, { outbox })).toThrow('"North"');
    rmSync(join(outbox, marksIn(outbox)[0]));
    expectRefusal();
    rmSync(outbox, { recursive: true });
    await north.tick();
    expectRefusal();
    expect([fileIn(outbox), north.alarm(1)]).toEqual([undefined, undefined]);
  });

  test('a site that was refused does not slip in when the reader has deleted everything', async () => {
    const { outbox } = await writing(named('North'));
    const south = await openRoom();
    writeSetting(south.context.db, `live.${south.add(named('South'))}.folders`, { outbox });
    await south.activate(1);
    rmSync(outbox, { recursive: true });
    await south.tick();
    expect([existsSync(outbox), south.alarm(1)?.message.en]).toEqual([false, expect.stringContaining('"North"')]);
    south.move(1, { takesOver: true });
    await south.tick();
    expect([fileIn(outbox)?.site, south.alarm(1)]).toEqual(['South', undefined]);
  });

  test('a copied data folder waits, with an alarm, until the first process has ended and live operation is started', async () => {
    const first = await writing(named('North'));
    const copyDir = tempFolder();
    cpSync(join(first.dataDir, 'backups', await first.backUp()), join(copyDir, 'feederdesk.sqlite'));
    const copy = await openRoom(copyDir);
    await copy.activate(1);
    expect(fileIn(first.outbox)?.version).toBe(1);
    expect(copy.alarm(1)?.message.en).toContain(`process (data folder ${first.dataDir})`);
    expect(() => copy.move(1, {})).toThrow(
      expect.objectContaining({ faults: [expect.objectContaining({ code: 'folders.inUse' })] }),
    );

    await first.close();
    await copy.call('live.configure', { siteId: 1, changes: { isOn: true } });
    await copy.tick();
    expect([fileIn(first.outbox)?.version, copy.alarm(1)]).toEqual([2, undefined]);
  });

  test('a copy of the outbox itself is not the one that the first process writes', async () => {
    const first = await writing(named('North'));
    const outbox = tempFolder();
    cpSync(first.outbox, outbox, { recursive: true });
    const second = await writing(named('North'), outbox);
    expect([second.alarm(1), await second.isWritten(1)]).toEqual([undefined, true]);
  });

  test('a process on another computer counts as running until its mark has been silent', async () => {
    const room = await writing(named('North'));
    const mark = readMark(room.outbox, 'outbox');
    placeMark(room.outbox, 'outbox', mark, { ...mark.owner!, host: 'standby' });
    await room.tick();
    expect(room.alarm(1)?.message.en).toContain('on standby');
    const earlier = new Date(Date.now() - 120_000);
    utimesSync(join(room.outbox, marksIn(room.outbox)[0]), earlier, earlier);
    await room.tick();
    expect([room.alarm(1), await room.isWritten(1)]).toEqual([undefined, true]);
  });

  test('a name is enough to go on from a new data folder, unless no device is the same', async () => {
    const first = await writing(named('North'));
    await first.close();
    const other = await openRoom();
    const renamed = JSON.stringify(named('North')).replace(/"id":"/g, '"id":"X');
    other.add(JSON.parse(renamed));
    expect(() => other.move(1, { outbox: first.outbox })).toThrow('belongs to another site');
    const before = fileIn(first.outbox)?.siteUid;
    const second = await writing(named('North'), first.outbox);
    expect(second.alarm(1)).toBeUndefined();
    expect(fileIn(first.outbox)?.siteUid).not.toBe(before);
  });

  test('of two that read the same mark one replaces it, and a write under way at a hand-over never appears', async () => {
    const north = await writing(named('North'));
    const { outbox } = north;
    const mark = readMark(outbox, 'outbox');
    const place = (read = mark) => placeMark(outbox, 'outbox', read, mark.owner!);
    const placed = place();
    expect([placed?.number, place()]).toEqual([mark.number + 1, undefined]);
    place(placed);
    expect([place(), marksIn(outbox).length]).toEqual([undefined, 1]);

    const content = fileIn(outbox)!;
    const partial = join(outbox, `.${NEXT}.json.other.partial`);
    writeOutboxFile(outboxPath(outbox, NEXT), content, () => {
      // Where the owner is checked, the file already lies ready, under a name like this one.
      expect(marksIn(outbox)).toContainEqual(expect.stringMatching(/^\.2026-06-19\.json\..+\.partial$/));
      writeFileSync(partial, JSON.stringify(content));
    });
    const south = await openRoom();
    south.move(south.add(named('South')), { outbox, takesOver: true });
    expect(existsSync(partial)).toBe(false);
  });
});

describe('the same name from another data folder', () => {
  const outline = outlineOf(exampleSite());
  const { devices, branches } = outline;
  const keeping = (count: number) => devices.map((id, i) => (i < count ? id : `X${id}`));

  test.each([
    ['a device and a branch more', { devices: [...devices, 'PV9'], branches: [...branches, '33-34'] }, true],
    ['two devices renamed', { devices: keeping(devices.length - 2), branches }, true],
    ['a day file with a device less', { devices: devices.slice(1) }, true],
    ['one id in common', { devices: keeping(1), branches }, false],
    ['a day file with half of the ids', { devices: keeping(devices.length / 2) }, false],
    ['a day file with one device', { devices: devices.slice(0, 1) }, false],
    ['a day file with no device', { devices: [] }, false],
    ['another network', outlineOf(rewired(exampleSite())), false],
  ])('likeness: %s', (_, theirs, expected) => expect(isAlike(outline, theirs)).toBe(expected));

  test('another feeder is refused, and days that the same feeder left have an alarm until they are written', async () => {
    const first = await writing(named('North'));
    const { outbox } = first;
    await first.activate(1, NEXT);
    await first.close();
    const sites = [named('North'), named('South'), rewired(named('North'))];
    expect(sites.map((site) => strangerIn(outbox, site))).toEqual([undefined, 'North', 'North']);
    const other = await openRoom();
    expect(() => other.move(other.add(sites[2]), { outbox })).toThrow('belongs to another site');

    const STRAY = '2026-06-20';
    writeFileSync(outboxPath(outbox, STRAY), JSON.stringify({ ...fileIn(outbox), site: 'South', siteUid: 'south' }));
    const second = await writing(named('North'), outbox);
    expect(daysIn(outbox).sort()).toEqual([DAY, NEXT]);
    expect(second.alarm(1, 'live.inherited')?.message.en).toContain(`set points for ${NEXT} that`);
    await second.activate(1, NEXT);
    expect(second.alarm(1, 'live.inherited')).toBeUndefined();
  });

  test('a trial needs a hand-over, and its files go when the real site is back', async () => {
    const real = await writing(named('North'));
    const { outbox } = real;
    await real.close();
    const trial = await openRoom();
    claimDataFolder(trial.context, true);
    expect(() => trial.move(trial.add(named('North')), { outbox })).toThrow(/real set points.*--take-over/);
    trial.move(1, { outbox, takesOver: true });
    await trial.activate(1, NEXT);
    await trial.close();
    const back = await openRoom(real.dataDir);
    back.move(1, {});
    await back.tick();
    expect([daysIn(outbox), fileIn(outbox)?.isSimulated]).toEqual([[DAY], false]);
  });

  test.each([false, true])('a backup that is only looked at leaves the outbox alone (live: %s)', async (isOn) => {
    const real = await writing(named('North'));
    const { outbox } = real;
    await real.call('live.configure', { siteId: 1, changes: { isOn } });
    const backup = await real.backUp();
    await real.activate(1);
    await real.activate(1, NEXT);
    await real.close();
    const lookDir = tempFolder();
    cpSync(join(real.dataDir, 'backups', backup), join(lookDir, 'feederdesk.sqlite'));
    const look = await openRoom(lookDir);
    await look.restore(await look.backUp());
    expect([fileIn(outbox)?.version, fileIn(outbox, NEXT)?.day, await look.isWritten(1)]).toEqual([2, NEXT, false]);
    expect(look.alarm(1)?.advice.en).toMatch(/start live operation.*--take-over/);

    const movedDir = join(tempFolder(), 'moved');
    await look.close();
    renameSync(real.dataDir, movedDir);
    const moved = await openRoom(movedDir);
    await moved.activate(1);
    expect([fileIn(outbox)?.version, moved.alarm(1), moved.alarm(1, 'live.inherited')]).toEqual([
      3,
      undefined,
      undefined,
    ]);
  });
});

test("one site's watched folder is no other's outbox, but may be its own", async () => {
  const [north, far] = [await openRoom(), await openRoom()];
  const [watch, outbox] = [tempFolder(), tempFolder()];
  north.move(north.add(named('North')), { watch, outbox });
  for (const room of [north, far]) {
    const south = room.add(named('South'));
    expect(() => room.move(south, { outbox: watch })).toThrow('the watched folder of another site, "North"');
    expect(() => room.move(south, { watch: outbox })).toThrow('the outbox of another site, "North"');
  }
  north.move(2, { outbox: watch, takesOver: true });
  expect(north.folders(1).watch).not.toBe(watch);
  expect(north.move(2, { watch })).toEqual({ watch, outbox: watch });
});

test.each([false, true])('a site file with a new name keeps its folders (of release 1.0.0: %s)', async (isReleased) => {
  const room = await writing(named('North'));
  const { outbox } = room;
  room.move(1, { watch: outbox });
  if (isReleased) asReleased(outbox);
  const notes: string[] = [];
  const run = (siteId: number) => room.move(siteId, { outbox, watch: outbox, onRenamed: ({ en }) => notes.push(en) });
  expect(() => run(room.add(rewired(named('South'))))).toThrow('another site');
  const renamed = room.add(named('North 10 kV'));
  writeSetting(room.context.db, 'live.1', { isOn: true });
  expect(() => run(renamed)).toThrow('another site');
  writeSetting(room.context.db, 'live.1', { isOn: false });

  run(renamed);
  expect([fileIn(outbox)?.site, notes.at(-1)]).toEqual(['North', expect.stringContaining('that site renamed')]);
  await room.activate(renamed);
  await room.tick();
  expect([fileIn(outbox)?.site, room.alarm(renamed), room.alarm(1)]).toEqual(['North 10 kV', undefined, undefined]);
  run(1);
  await room.tick();
  expect(fileIn(outbox)?.site).toBe('North');
});

describe('one data folder', () => {
  test('two sites cannot share a folder, and the one that hands it over goes back to its own', async () => {
    const room = await writing(named('North'));
    const south = room.add(named('North'));
    const { watch } = room.folders(1);
    for (const choice of [{ outbox: room.outbox }, { watch }])
      await expect(async () => room.move(south, choice)).rejects.toMatchObject(faultCode('folders.owned'));
    writeFileSync(join(watch, 'north.csv'), MEASURED);
    room.move(south, { outbox: room.outbox, watch, takesOver: true });
    await room.tick();
    expect([fileIn(room.outbox), fileIn(room.folders(1).outbox)?.day, room.alarm(1)]).toEqual([
      undefined,
      DAY,
      undefined,
    ]);
    expect(room.folders(1).watch).not.toBe(watch);
    expect(readdirSync(join(watch, 'set-aside'))).toEqual(['north.csv.1.old']);
  });

  test('an outbox of release 1.0.0 serves its own site, also renamed, and no other', async () => {
    const north = await writing(named('North'));
    asReleased(north.outbox);
    const south = await openRoom();
    expect(() => south.move(south.add(named('South')), { outbox: north.outbox })).toThrow('"North"');
    saveSite(north.context, JSON.parse(JSON.stringify(named('North 2')).replace(/"id":"/g, '"id":"X')), { siteId: 1 });
    expect(north.move(1, {}).outbox).toBe(north.outbox);
    await north.activate(1);
    saveSite(north.context, named('North 3'), { siteId: 1 });
    await north.activate(1);
    expect([fileIn(north.outbox)?.site, north.alarm(1)]).toEqual(['North 3', undefined]);
  });

  test("no file is taken from another site's watched folder", async () => {
    const [north, south] = [await openRoom(), await openRoom()];
    const { watch } = north.move(north.add(named('North')), { watch: tempFolder() });
    writeFileSync(join(watch, 'north.csv'), MEASURED);
    writeSetting(south.context.db, `live.${south.add(named('South'))}.folders`, { watch });
    for (const room of [north, south]) {
      await room.call('live.configure', { siteId: 1, changes: { isOn: true } });
      await room.tick();
      await room.tick();
    }
    expect([north, south].map(({ context }) => countMeasuredTimes(context.db))).toEqual([2, 0]);
    expect(south.alarm(1, 'live.folder')).toMatchObject({
      priority: 'high',
      message: { en: expect.stringContaining('"North"') },
    });
  });
});

describe('after a restore', () => {
  test.each([
    ['marked', false],
    ['of release 1.0.0', true],
  ])("a new site with an old site's id gets new folders, and the old site its own back: %s", async (_, isReleased) => {
    const room = await openRoom();
    room.add(named('First'));
    const backup = await room.backUp();
    const old = room.add(named('North'));
    await room.activate(old);
    const before = room.folders(old);
    mkdirSync(before.watch, { recursive: true });
    writeFileSync(join(before.watch, 'north.csv'), MEASURED);
    const { name, base64 } = await room.call('transfer.export', { siteId: old });
    if (isReleased) asReleased(before.outbox);

    await room.restore(backup);
    expect(room.alarm(1, 'live.formerOutbox')?.message.en).toContain(`"North" in ${before.outbox}`);
    expect(room.add(named('North'))).toBe(old);
    await room.activate(old);
    const after = room.folders(old);
    expect([after.watch, after.outbox]).toEqual(
      [before.watch, before.outbox].map((path) => expect.stringContaining(`${path}-`)),
    );
    expect(fileIn(after.outbox)?.siteUid).not.toBe(fileIn(before.outbox)?.siteUid);
    expect([fileIn(before.outbox)?.day, room.alarm(old)]).toEqual([DAY, undefined]);

    saveSite(room.context, named('South'), { siteId: old });
    await room.restore(backup);
    room.add(named('South'));
    const { siteId } = await room.call('transfer.import', { file: { name, base64 } });
    await room.tick();
    expect([siteId, room.folders(siteId)]).toEqual([3, before]);
    // Its plan arrives as a proposal, so the set points are not those of an active one.
    expect(room.alarm(siteId, 'live.withdrawn')).toBeDefined();
  });

  test('a site keeps the outbox that it has now, less the days that have no active plan any more', async () => {
    const room = await openRoom();
    await room.activate(room.add(named('North')));
    const backup = await room.backUp();
    const { outbox } = room.move(1, { outbox: tempFolder() });
    await room.activate(1);
    await room.activate(1, NEXT);
    await room.restore(backup);
    expect([fileIn(outbox)?.version, fileIn(outbox, NEXT), room.alarm(1)]).toEqual([1, undefined, undefined]);
    expect(room.alarm(1, 'live.withdrawn')?.message.en).toContain(`no active plan for ${NEXT}`);
    await room.activate(1, NEXT);
    expect([fileIn(outbox, NEXT)?.version, room.alarm(1, 'live.withdrawn')]).toEqual([1, undefined]);
  });

  test("on a new computer, the example site's outbox gives way to the restored site", async () => {
    const [old, fresh] = [await openRoom(), await openRoom()];
    await old.activate(old.add(named('North')));
    await fresh.activate(fresh.add(exampleSite(), true), DAY, true);
    const { outbox } = fresh.folders(1);
    await fresh.restore(await old.call('backups.download', { name: await old.backUp() }));
    expect([fileIn(outbox)?.site, listStandingAlarms(fresh.context.db, 1)]).toEqual(['North', []]);
  });
});
