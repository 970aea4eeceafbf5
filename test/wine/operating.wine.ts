import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { examplesDir } from '../../src/main/paths.ts';
import { databasePath } from '../../src/main/store/database.ts';
import { readMeasurements } from '../../src/main/store/measurements.ts';
import { SetPointReader } from '../../src/main/telemetry/iec104/setPointReader.ts';
import { readStationFile } from '../../src/main/telemetry/iec104/stationFile.ts';
import { outboxPath, readOutboxFile } from '../../src/main/telemetry/outboxFile.ts';
import { exampleSite } from '../support/examples.ts';
import { withSqlite } from '../support/storage.ts';
import { tempFolder } from '../support/tempFolder.ts';
import { drive, holdOpen, onWindows, startOnLinux, startOnWindows } from './wine.ts';

const DAY = '2026-06-18';
const START = `${DAY}T10:05:00+02:00`;
const site = join(examplesDir, 'ieee33.json');

function profile(load: number): string {
  const hours = Array.from({ length: 24 }, (_, hour) => String(hour).padStart(2, '0'));
  return ['time,load,pv,wind', ...hours.map((hour) => `${DAY}T${hour}:00:00+02:00,${load},0.2,0.3`), ''].join('\n');
}

/** A simulated feeder on Linux, which follows an outbox at the root of a drive. */
async function feederAt(letter: string, mapFlag: string) {
  const [folder, outbox] = [tempFolder(), drive(letter)];
  const [day, map, data, watch] = ['日前 预测.csv', 'map.json', '数据', '量测'].map((name) => join(folder, name));
  writeFileSync(day, profile(0.6));
  mkdirSync(watch);
  await startOnLinux('simulate', site, day, '--outbox', outbox, '--start', START, mapFlag, map).says(/no schedule/);
  const folders = ['--data', onWindows(data), '--watch', onWindows(watch), '--outbox', `${letter}:\\`];
  return {
    ...{ folder, watch, outbox, map: onWindows(map) },
    run: (...flags: string[]) => startOnWindows('run', onWindows(site), onWindows(day), ...folders, ...flags),
    written: () => readOutboxFile(outboxPath(outbox, DAY)),
    /** Linux and Wine do not share SQLite's locks, so call it once `run` has ended. */
    stored: () => withSqlite(databasePath(data), (db) => readMeasurements(db, 1, 0, Number.MAX_SAFE_INTEGER)),
  };
}

test('run reads Modbus and the watched folder, and copes with files that are held open', async () => {
  const feeder = await feederAt('T', '--map');
  const drop = (name: string, content: string) => writeFileSync(join(feeder.watch, name), content);
  const version = () => feeder.written()?.version;
  drop('坏 文件.csv', 'no,table\nat,all\n');
  const releaseInput = await holdOpen(onWindows(join(feeder.watch, '坏 文件.csv')), 'exclusive');
  const run = feeder.run('--modbus', feeder.map);
  await expect.poll(version).toBeDefined();
  expect(feeder.written()!.periods).toHaveLength(96);
  drop('量测 1.csv', `time,voltage:25\n${DAY}T09:30:00+02:00,0.987\n`);

  /** Has the day planned again while a reader holds its file. */
  async function replanHeld(load: number) {
    const release = await holdOpen(`T:\\${DAY}.json`, 'shared');
    const [before, told] = [version()!, run.stderr().length];
    drop(`预测 ${load}.csv`, profile(load));
    await expect.poll(() => run.stderr().slice(told)).toMatch(/Version \d+ .* is active/);
    expect(version()).toBe(before);
    return async () => {
      await release();
      await expect.poll(version).toBeGreaterThan(before);
    };
  }
  const releaseSoon = await replanHeld(0.62);
  await releaseSoon();
  expect(run.stderr()).not.toMatch(/not reached the outbox|watched folder cannot be used/);

  const releaseLate = await replanHeld(0.64);
  await run.says(/ALARM \(high\).*T:\\2026-06-18\.json.*Another program is keeping the file open/);
  await releaseLate();
  expect(readdirSync(feeder.outbox).filter((name) => name.endsWith('.partial'))).toEqual([]);

  await releaseInput();
  await expect.poll(() => existsSync(join(feeder.watch, 'rejected', '坏 文件.csv'))).toBe(true);
  await run.kill();
  expect(feeder.stored()).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ source: 'modbus', name: 'load', value: expect.closeTo(0.6, 4), quality: 'good' }),
      expect.objectContaining({ source: 'folder', name: '25', value: 0.987 }),
    ]),
  );
});

test('run reads an IEC 104 station, and serves the set points as one', async () => {
  const feeder = await feederAt('U', '--iec104-map');
  const station = join(feeder.folder, '子站.json');
  const points = ['version', 'kw:ESS14', 'kvar:PV10'].map((channel, index) => ({ channel, address: index + 1 }));
  writeFileSync(station, JSON.stringify({ port: 0, points }));
  const run = feeder.run('--iec104', feeder.map, '--serve-104', onWindows(station));
  await run.says(/127\.0\.0\.1:\d+\D/);
  const port = Number(/127\.0\.0\.1:(\d+)/.exec(run.stdout() + run.stderr())![1]);
  await expect.poll(feeder.written).toBeDefined();

  const nowMs = Date.parse(START);
  const link = { ...readStationFile(station, exampleSite()), port };
  const reader = new SetPointReader(exampleSite(), link, () => nowMs, vi.fn());
  onTestFinished(() => reader.close());
  const served = () => {
    const orders = reader.ordersAt(nowMs);
    return [orders?.version, orders?.devices.ESS14.kw, orders?.devices.PV10.kvar];
  };
  const written = () => {
    const { version, periods } = feeder.written()!;
    const { devices } = periods.findLast(({ time }) => Date.parse(time) <= nowMs)!;
    return [version, expect.closeTo(devices.ESS14.kw, 2), expect.closeTo(devices.PV10.kvar, 2)];
  };
  await vi.waitFor(() => expect(served()).toEqual(written()), 60_000);

  // A value is stored within 10 s.
  await setTimeout(10_000);
  await run.kill();
  expect(feeder.stored()).toContainEqual(
    expect.objectContaining({ source: 'iec104', name: 'load', value: expect.closeTo(0.6, 4), quality: 'good' }),
  );
});
