import { copyFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../src/engine/common/random.ts';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../src/engine/common/time.ts';
import { channelKey, type Measurement } from '../../../src/engine/measurements/measurement.ts';
import { databasePath, openDatabase, readDatabase } from '../../../src/main/store/database.ts';
import {
  addMeasurements,
  countMeasuredTimes,
  hasMeasurements,
  iterateMeasurements,
  lastMeasuredMs,
  latestMeasurements,
  measuredProfiles,
  readMeasurements,
} from '../../../src/main/store/measurements.ts';
import { decodeBlock, encodeBlock } from '../../../src/main/store/measurements/block.ts';
import { seal, sealWaiting } from '../../../src/main/store/measurements/seal.ts';
import { restoreStopped } from '../../../src/main/store/restore.ts';
import { bareStore, fivePoints, insertAsRows, reading, START_MS } from '../../support/measurementStore.ts';
import { storageFault, thrownBy } from '../../support/storage.ts';
import { tempFolder } from '../../support/tempFolder.ts';

const keyOf = (one: Measurement) => `${one.timeMs} ${channelKey(one)}`;
const inOrder = (values: Iterable<Measurement>) => [...values].sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
/** Quicker to compare than objects, and as exact. */
const lines = (values: Iterable<Measurement>) =>
  Array.from(values, (one) => [keyOf(one), one.spanMs, one.value, one.source, one.quality, one.receivedMs].join()).join(
    '\n',
  );
const everything = (db, siteId = 1) => readMeasurements(db, siteId, -Infinity, Infinity);
const numberOf = (db, query: string) => db.prepare(query).pluck().get() as number;

describe('a block', () => {
  const channels = { quantity: 'profile' as const, names: ['load', 'pv', '风电'] };

  test('gives back any value, time, span, source and quality exactly', () => {
    const scaled = fc
      .tuple(fc.integer({ min: -70_000, max: 70_000 }), fc.constantFrom(1, 0.1, 0.001, 1 / 12.66))
      .map(([whole, scale]) => whole * scale);
    const value = fc.oneof({ arbitrary: scaled, weight: 6 }, fc.float({ noNaN: true }), fc.double({ noNaN: true }));
    const timeMs = fc.oneof(fc.nat(), fc.integer({ min: -4e15, max: 4e15 }));
    const fields = fc.record({
      timeMs,
      receivedMs: timeMs,
      name: fc.constantFrom(...channels.names),
      spanMs: fc.nat(),
      value: fc.option(value.map((number) => number + 0)),
      source: fc.string({ unit: 'grapheme' }),
      quality: fc.constantFrom('good', 'notYetInvented'),
    });
    fc.assert(
      fc.property(fc.array(fields, { maxLength: 60, size: 'max' }), (all) => {
        const values = all.map(reading).sort((a, b) => a.timeMs - b.timeMs);
        expect(decodeBlock(channels, encodeBlock(channels, values))()).toEqual(values);
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  test.each([
    ['a float', Math.fround, 4],
    ['a float in percent', (level) => Math.fround(100 * level) / 100, 4],
    ['a float in kV, stored in pu', (level) => Math.fround(12 + level) / 12.66, 4],
    ['a register with a scale', (level) => Math.round(1000 * level) * 0.001, 2.2],
    ['a register in volts, stored in pu', (level) => Math.round(12_660 * level) / 12_660, 2.7],
  ])('keeps %s in a few bytes', (_, send, mostBytes) => {
    const values = [...fivePoints(1000, send)].flat().filter(({ name }) => name === 'load' || name === 'pv');
    const block = encodeBlock(channels, values);
    expect(lines(decodeBlock(channels, block)())).toBe(lines(values));
    expect(block.length / values.length).toBeLessThan(mostBytes + 1);
  });

  test('that is damaged is reported as such', () => {
    const db = bareStore();
    seal(db, 1, [...fivePoints(50)].flat());
    const block = db.prepare('SELECT block FROM measurement_blocks').pluck().get() as Buffer;
    block[block.length >> 1] ^= 4;
    db.prepare('UPDATE measurement_blocks SET block = ?').run(block);
    expect(thrownBy(() => everything(db))).toMatchObject(storageFault('damaged'));
  });
});

test('every query equals a search of a plain list, in any order of arrival', () => {
  const db = bareStore();
  const random = seededRandom(1);
  const oneOf = (...choices) => choices[Math.floor(random() * choices.length)];
  const between = (min: number, max: number) => min + Math.floor(random() * (max - min));
  const stored = [new Map<string, Measurement>(), new Map<string, Measurement>()];
  let nowMs = START_MS;
  for (let step = 0; step < 300; step++) {
    nowMs += oneOf(between(-20, 60), 1, 1, 1, 1, 1, 1, 700) * MINUTE_MS;
    const siteId = oneOf(1, 1, 1, 2);
    const own = stored[siteId - 1];
    const delivery = Array.from({ length: oneOf(1, 3, 12) }, () =>
      reading({
        quantity: oneOf('profile', 'kw'),
        name: oneOf('load', 'pv', 'wind'),
        timeMs: nowMs - oneOf(0, 1, between(-10, 5), between(0, 200)) * MINUTE_MS,
        spanMs: oneOf(0, MINUTE_MS),
        value: oneOf(1, 2, null),
        source: oneOf('modbus', 'folder'),
        quality: oneOf('good', 'frozen'),
        receivedMs: nowMs,
      }),
    );
    const revisedMs = oneOf(null, nowMs - MINUTE_MS);
    const added = delivery.filter((one) => {
      const known = own.get(keyOf(one));
      const isRevised = one.timeMs === revisedMs && known?.source === one.source && known.value !== one.value;
      const isTaken = !known || (known.quality !== 'good' && one.quality === 'good') || isRevised;
      return isTaken && own.set(keyOf(one), one);
    });
    expect(lines(addMeasurements(db, siteId, delivery, revisedMs))).toBe(lines(added));
    if (random() < 0.6) sealWaiting(db, Infinity, oneOf(2, 100));

    const all = inOrder(own.values());
    const today = all.filter(({ timeMs }) => timeMs <= nowMs && timeMs >= nowMs - DAY_MS);
    const good = today.filter(({ quality }) => quality === 'good');
    const newest = (values) => lines(inOrder(new Map(values.map((one) => [channelKey(one), one])).values()));
    expect(lines(inOrder(latestMeasurements(db, siteId, nowMs)))).toBe(newest(good));
    expect(lines(inOrder(latestMeasurements(db, siteId, nowMs, true)))).toBe(newest(today));
    const last = good.at(-1);
    expect(lastMeasuredMs(db, siteId, nowMs)).toBe(last ? Math.min(nowMs, last.timeMs + last.spanMs) : null);
    const fromMs = nowMs - between(0, 300) * MINUTE_MS;
    const toMs = fromMs + oneOf(1, 5, 300) * MINUTE_MS;
    const span = all.filter(({ timeMs }) => timeMs >= fromMs && timeMs < toMs);
    expect(lines(readMeasurements(db, siteId, fromMs, toMs))).toBe(lines(span));
    expect(lines(iterateMeasurements(db, siteId, fromMs, toMs, ['kw']))).toBe(
      lines(span.filter(({ quantity }) => quantity === 'kw')),
    );
    expect(hasMeasurements(db, siteId, fromMs, toMs)).toBe(span.length > 0);
  }
  expect(lines(iterateMeasurements(db, 1, -Infinity, Infinity))).toBe(lines(inOrder(stored[0].values())));
  const timesMs = stored.flatMap((own) => [...own.values()].map(({ timeMs }) => timeMs));
  expect(countMeasuredTimes(db)).toBe(new Set(timesMs).size);
});

test('polls are sealed and joined as they come, and a delivery that is rolled back leaves nothing', () => {
  const db = bareStore();
  const polls = [...fivePoints(5000)];
  const future = reading({ timeMs: START_MS + 9000 * DAY_MS, quality: 'future', receivedMs: START_MS });
  addMeasurements(db, 1, [future]);
  for (let i = 0; i < polls.length; i += 20) addMeasurements(db, 1, polls.slice(i, i + 20).flat());
  const failing = db.transaction(() => {
    addMeasurements(
      db,
      1,
      polls.slice(0, 300).flatMap((poll) => poll.map((one) => ({ ...one, name: `${one.name}2` }))),
    );
    throw new Error('stop');
  });
  expect(failing).toThrow('stop');
  expect(lines(iterateMeasurements(db, 1, 0, Infinity))).toBe(lines([...polls.flat(), future]));
  expect(numberOf(db, 'SELECT count(*) FROM measurements')).toBeLessThan(1024);
  expect(numberOf(db, 'SELECT max(value_count) FROM measurement_blocks')).toBeGreaterThan(10_000);
  expect(numberOf(db, `SELECT max(last_ms - first_ms) FROM measurement_blocks`)).toBeLessThan(4 * DAY_MS);
});

test("a station's newest values, and its profiles, are found without reading its other blocks", () => {
  const db = bareStore();
  const minuteOf = (minute: number) =>
    Array.from({ length: 600 - 20 * minute }, (_, i) =>
      reading({
        ...(i && { quantity: 'kw', name: `G${i}` }),
        timeMs: START_MS + minute * MINUTE_MS + i,
        value: minute,
      }),
    );
  for (let minute = 0; minute < 10; minute++) addMeasurements(db, 1, minuteOf(minute));
  db.exec(`UPDATE measurement_blocks SET block = x'00'
           WHERE group_id IN (SELECT id FROM channel_groups WHERE quantity = 'kw')`);
  const nowMs = START_MS + HOUR_MS;
  expect(() => everything(db)).toThrow();
  for (const withFlagged of [false, true]) {
    const latest = new Map(latestMeasurements(db, 1, nowMs, withFlagged).map(({ name, value }) => [name, value]));
    expect([latest.size, latest.get('G599'), latest.get('G500'), latest.get('G1')]).toEqual([600, 0, 4, 9]);
  }
  expect(lastMeasuredMs(db, 1, nowMs)).toBe(START_MS + 9 * MINUTE_MS + 419);
  expect(hasMeasurements(db, 1, START_MS, nowMs)).toBe(true);
  expect(measuredProfiles(db, 1, START_MS, nowMs).columns.load[0]).toBe(4.5);
});

test.each([
  ['opened', 4],
  ['opened', 9],
  ['restored', 4],
])('a database of rows that is %s at schema %i keeps every value, and gives its space back', async (way, schema) => {
  const [dataDir, old] = [tempFolder(), join(tempFolder(), 'old.sqlite')];
  const values = [...fivePoints(3000)].flat();
  const rows = bareStore(old, schema);
  insertAsRows(rows, 1, values);
  insertAsRows(rows, 2, values.slice(0, 10));
  rows.close();
  if (way === 'restored') await restoreStopped(dataDir, old, { timeMs: START_MS });
  else copyFileSync(old, databasePath(dataDir));
  openDatabase(dataDir).close();
  expect(statSync(databasePath(dataDir)).size).toBeLessThan(statSync(old).size / 3);
  readDatabase(dataDir, (db) => {
    expect(lines(everything(db))).toBe(lines(values));
    expect(everything(db, 2)).toEqual(values.slice(0, 10));
    expect(countMeasuredTimes(db)).toBe(3000);
  });
});
