import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { syntheticProfiles } from '../../../../src/engine/series/synthetic.ts';
import type { Site } from '../../../../src/engine/site/schema.ts';
import { foldersOf, saveFolders, type FolderChoice } from '../../../../src/main/service/live/folders.ts';
import { lockFolder, operatorOf } from '../../../../src/main/service/live/operator.ts';
import { saveProfiles } from '../../../../src/main/service/series/profiles.ts';
import { saveSite } from '../../../../src/main/service/sites/sites.ts';
import { tasks } from '../../../../src/main/service/tasks.ts';
import { listStandingAlarms } from '../../../../src/main/store/alarms.ts';
import { writeSetting } from '../../../../src/main/store/database.ts';
import { countMeasuredTimes } from '../../../../src/main/store/measurements.ts';
import { placeMark, readMark } from '../../../../src/main/telemetry/folder/ownerMark.ts';
import { outboxPath, readOutboxFile, writeOutboxFile } from '../../../../src/main/telemetry/outboxFile.ts';
import { exampleSite } from '../../../support/examples.ts';
import { at, DAY, faultCode, openTestService, OPERATOR } from '../../../support/service.ts';
import { tempFolder } from '../../../support/tempFolder.ts';

const NEXT = '2026-06-19';
const MEASURED = `time,load\n${DAY}T09:00:00+02:00,0.6\n${DAY}T09:15:00+02:00,0.61\n`;

const named = (name: string): Site => ({ ...exampleSite(), name });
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

  test('a copied data folder waits, with an alarm, until the first process has ended', async () => {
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
    saveSite(north.context, named('North 2'), { siteId: 1 });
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
