import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DAY_MS, HOUR_MS, MINUTE_MS, QUARTER_HOUR_MS } from '../../../../src/engine/common/time.ts';
import { thinned } from '../../../../src/engine/measurements/thinning.ts';
import { daysUntilFull, storageOf } from '../../../../src/main/service/records/storage.ts';
import { keepRecordsSmall } from '../../../../src/main/service/records/upkeep.ts';
import { listStandingAlarms } from '../../../../src/main/store/alarms.ts';
import { databasePath } from '../../../../src/main/store/database.ts';
import { changeFileProgress } from '../../../../src/main/store/fileProgress.ts';
import {
  addMeasurements,
  countMeasuredTimes,
  measuredProfiles,
  readMeasurements,
} from '../../../../src/main/store/measurements.ts';
import { thinStep } from '../../../../src/main/store/measurements/thin.ts';
import { bareStore, fivePoints, reading, START_MS } from '../../../support/measurementStore.ts';
import { at, DAY, faultCode, openDesk, OPERATOR } from '../../../support/service.ts';

const minutes = (fields: object, ...values: (number | null | object)[]) =>
  values.map((value, minute) =>
    reading({
      timeMs: START_MS + minute * MINUTE_MS,
      ...fields,
      ...(typeof value === 'object' && value ? value : { value }),
    }),
  );
const flagged = (quality: string, value: number | null) => ({ quality, value });

/** Each result is its minute, its span in minutes, its value, its quality and the count that it stands for. */
test.each([
  ['a power becomes its mean', { quantity: 'kw' }, [10, -20, 40], ['0 2 10 good 3']],
  ['a charge keeps its last reading', { quantity: 'soc' }, [0.5, 0.6, 0.9], ['2 0 0.9 good 3']],
  [
    'a switch keeps each change',
    { quantity: 'closed' },
    [1, 1, 0, 1, 1],
    ['0 1 1 good 2', '2 0 0 good ', '3 1 1 good 2'],
  ],
  ['typed values stay', { source: 'typed' }, [1, 2], ['0 0 1 good ', '1 0 2 good ']],
  ['means over an hour stay', { spanMs: HOUR_MS }, [1, 2], ['0 60 1 good ', '1 60 2 good ']],
  [
    'flagged values stay flagged, and out of the mean',
    { quantity: 'voltage' },
    [1, flagged('outOfRange', 9), flagged('outOfRange', 7), 2, flagged('late', 4), flagged('late', 5)],
    ['0 3 1.5 good 2', '2 0 7 outOfRange 2', '4 1 4.5 late 2'],
  ],
])('%s', (_, fields, values, expected) => {
  const once = thinned(minutes(fields, ...values));
  const shown = once.map(({ timeMs, spanMs, value, quality, thinnedFrom }) =>
    [(timeMs - START_MS) / MINUTE_MS, spanMs / MINUTE_MS, value, quality, thinnedFrom].join(' '),
  );
  expect(shown).toEqual(expected);
  expect(thinned(once)).toEqual(once);
});

test('a thinned mean keeps its weight, is not read before its end, and takes no repeat of its values', () => {
  const db = bareStore();
  const late = minutes({ quality: 'late' }, 0.1, 0.2, 0.3);
  const hourly = reading({ timeMs: START_MS - HOUR_MS / 2, spanMs: HOUR_MS, value: 1, source: 'folder' });
  addMeasurements(db, 1, [hourly, ...late]);
  const mean = (toMs: number) => measuredProfiles(db, 1, START_MS, toMs, [], 'alsoLate').columns.load[0];
  const thinAll = () => {
    while (thinStep(db, START_MS + DAY_MS));
    return readMeasurements(db, 1, START_MS, Infinity);
  };
  expect(thinAll()).toMatchObject([{ quality: 'late', thinnedFrom: 3 }]);
  expect(mean(START_MS + QUARTER_HOUR_MS)).toBeCloseTo(0.4, 14);
  expect(mean(START_MS + MINUTE_MS)).toBe(1);

  expect(addMeasurements(db, 1, late)).toEqual([]);
  expect(addMeasurements(db, 1, late.slice(1))).toEqual([]);
  const rest = minutes({ quality: 'late' }, 0.1, 0.2, 0.3, 0.6);
  expect(addMeasurements(db, 1, rest)).toEqual(rest.slice(3));
  expect(thinAll()).toMatchObject([{ value: expect.closeTo(0.3, 14), thinnedFrom: 4 }]);
  const good = minutes({}, 0, 0.5, 0.7).slice(1);
  expect(addMeasurements(db, 1, good)).toEqual(good);
  expect(thinAll()).toMatchObject([{ quality: 'late' }, { quality: 'good', value: 0.6, thinnedFrom: 2 }]);
});

test.each([
  ['a mean', {}],
  ['means of a minute', { spanMs: MINUTE_MS }],
  ['a charge', { quantity: 'soc' }],
  ['a switch', { quantity: 'closed' }],
  ['a flagged value', { quality: 'outOfRange' }],
])('%s takes the rest of its quarter-hour from either side, and each value once', (_, fields) => {
  const db = bareStore();
  const all = minutes(
    { source: 'folder', ...fields },
    ...Array.from({ length: 15 }, (_, minute) => minute % 7 > 2).map(Number),
  );
  for (const part of [all.slice(6, 10), all.slice(2, 6), all.slice(10), all.slice(0, 2)]) {
    expect(addMeasurements(db, 1, part)).toEqual(part);
    while (thinStep(db, START_MS + DAY_MS));
    expect(addMeasurements(db, 1, part)).toEqual([]);
  }
  expect(readMeasurements(db, 1, 0, Infinity)).toEqual(
    thinned(all).map((one) => ({ ...one, value: expect.closeTo(Number(one.value), 12) })),
  );
  const polled = [{ ...all[4], timeMs: all[4].timeMs + 1, source: 'modbus' as const }];
  expect(addMeasurements(db, 1, polled)).toEqual(polled);
});

test('a site is not thinned while a file is partly stored, and the others are', async () => {
  const { context, clock, dataDir, siteId, thin } = await deskWithPolls(0);
  const { db } = context;
  const otherId = Number(db.prepare("INSERT INTO sites (uid, created_ms) VALUES ('other', 0)").run().lastInsertRowid);
  const all = minutes({ source: 'folder' }, 1, 2, 3, 4, 5, 6);
  const counts = (id: number) => readMeasurements(db, id, 0, Infinity).map(({ thinnedFrom = 1 }) => thinnedFrom);
  const thinAll = () => {
    while (thinStep(db, START_MS + DAY_MS));
    return storageOf({ dataDir, nowMs: clock.nowMs, keep: 7 }).thinningWaitsFor.map(({ file }) => file);
  };
  await thin(7, true);
  for (const id of [siteId, otherId]) addMeasurements(db, id, [all[0], all[5]]);
  changeFileProgress(db, siteId, 'long.csv', { counts: { late: 2 } });
  expect([thinAll(), counts(siteId), counts(otherId)]).toEqual([['long.csv'], [1, 1], [2]]);

  addMeasurements(db, siteId, all.slice(1, 5));
  changeFileProgress(db, siteId, 'long.csv', { counts: undefined, storedDigest: 'whole' });
  expect([thinAll(), counts(siteId)]).toEqual([[], [6]]);
});

/** Polls of these days, up to the end of `DAY`. */
async function deskWithPolls(days: number, send?: (level: number) => number) {
  const desk = await openDesk();
  const fromMs = at('00:00') - (days - 1) * DAY_MS;
  const shiftMs = fromMs - START_MS;
  const values = [...fivePoints(days * 1440, send)]
    .flat()
    .map((one) => ({ ...one, timeMs: one.timeMs + shiftMs, receivedMs: one.receivedMs + shiftMs }));
  addMeasurements(desk.context.db, desk.siteId, values);
  const thin = (afterDays: number | null, acceptLoss?: boolean) =>
    desk.call('records.setThinning', { afterDays, acceptLoss, operator: OPERATOR });
  return { ...desk, fromMs, values, thin };
}

test('thinning waits to be switched on, spares what is recent, and changes no answer', async () => {
  const { context, call, clock, siteId, activate, fromMs, values, thin } = await deskWithPolls(6);
  const { db } = context;
  await activate();
  clock.nowMs = at('12:00') + 7 * DAY_MS;
  const answers = async () => ({
    profiles: measuredProfiles(db, siteId, fromMs, fromMs + 6 * DAY_MS),
    day: await call('history.actual', { siteId, day: DAY }),
    times: countMeasuredTimes(db),
  });
  const stored = (sinceMs = 0) => readMeasurements(db, siteId, sinceMs, Infinity);
  const before = await answers();
  await keepRecordsSmall(context, 0);
  expect(stored()).toHaveLength(values.length);

  await expect(thin(8)).rejects.toMatchObject(faultCode('thinning.lossNotAccepted'));
  await thin(8, true);
  await keepRecordsSmall(context, 0);
  const cutMs = Date.parse(DAY) - DAY_MS;
  expect(stored(cutMs)).toHaveLength(values.filter(({ timeMs }) => timeMs >= cutMs).length);
  expect(stored().every(({ timeMs, thinnedFrom }) => thinnedFrom === (timeMs < cutMs ? 15 : undefined))).toBe(true);

  await expect(thin(7)).rejects.toMatchObject(faultCode('thinning.lossNotAccepted'));
  clock.nowMs += 3 * DAY_MS;
  await keepRecordsSmall(context, 0);
  expect(stored()).toHaveLength(values.length / 15);
  expect(await answers()).toEqual(before);
  expect(before.day?.origin).toBe('measured');
});

test('growth is what the file grew by, and thinning gives the space back', async () => {
  const { context, clock, dataDir, thin } = await deskWithPolls(28, (level) => level);
  context.db.exec('UPDATE sites SET created_ms = 0');
  clock.nowMs = at('00:00') + DAY_MS;
  function measure() {
    context.db.pragma('wal_checkpoint(TRUNCATE)');
    const { kinds, databaseBytes } = storageOf({ dataDir, nowMs: clock.nowMs, keep: 7 });
    expect(databaseBytes).toBe(statSync(databasePath(dataDir)).size);
    return { ...kinds.find(({ kind }) => kind === 'measurements'), databaseBytes };
  }
  const raw = measure();
  expect((28 * raw.bytesPerDay) / raw.bytes).toBeCloseTo(1, 0.7);

  await thin(7, true);
  await keepRecordsSmall(context, 0);
  expect(measure().bytesPerDay).toBeLessThan(raw.bytesPerDay / 8);
  clock.nowMs += 9 * DAY_MS;
  await keepRecordsSmall(context, 0);
  expect(measure().databaseBytes).toBeLessThan(raw.databaseBytes - 0.5 * raw.bytes);
});

test('growth is unknown on the first day, and the disk must also hold the backups', async () => {
  const { dataDir, clock } = await openDesk();
  expect(storageOf({ dataDir, nowMs: clock.nowMs + HOUR_MS, keep: 7 })).toMatchObject({
    bytesPerDay: null,
    daysLeft: null,
  });
  // After 20 days the records, two backups and the one being written take 4 × 300, which is all that there is.
  const figures = { databaseBytes: 100, freeBytes: 1000, bytesPerDay: 10 };
  expect(daysUntilFull(figures, { keep: 2, automaticBytes: 100 })).toBe(20);
});

test('a block that cannot be thinned raises an alarm', async () => {
  const { context, clock, siteId, thin } = await deskWithPolls(1);
  context.db.exec("UPDATE measurement_blocks SET block = x'00'");
  clock.nowMs += 30 * DAY_MS;
  await thin(7, true);
  await keepRecordsSmall(context, 0);
  expect(listStandingAlarms(context.db, siteId)).toMatchObject([{ key: 'upkeep' }]);
  await thin(null);
  await keepRecordsSmall(context, 0);
  expect(listStandingAlarms(context.db, siteId)).toEqual([]);
});
