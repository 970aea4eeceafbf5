import { deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { migrationsDir } from '../../../src/main/paths.ts';
import { readEstimatedQuarters, saveEstimatedQuarter } from '../../../src/main/store/estimates.ts';
import { packPrices, unpackPrices } from '../../../src/main/store/marginalPrices.ts';
import { listMigrations, migrate } from '../../../src/main/store/migrations.ts';
import { readMarginalPrices, readSchedule } from '../../../src/main/store/scheduleContents.ts';
import { pack, unpack } from '../../../src/main/store/sql.ts';
import { bareStore } from '../../support/measurementStore.ts';
import { openDesk } from '../../support/service.ts';

const deflated = (value: unknown) => deflateRawSync(JSON.stringify(value), { level: 3 });

test('a plan takes less than it did deflated, and is read back from either form', async () => {
  const { context, plan } = await openDesk();
  const { id } = await plan();
  const [schedule, prices] = [readSchedule(context.db, id), readMarginalPrices(context.db, id)];
  expect(pack(schedule).length).toBeLessThan(0.75 * deflated(schedule).length);
  expect(packPrices(prices).length).toBeLessThan(0.6 * deflated(prices).length);
  expect(unpack(deflated(schedule))).toEqual(schedule);
  expect(unpackPrices(deflated(prices))).toEqual(prices);
});

test.each([0.330696, -12.5, 1 / 3, 1e300])('a price of %d comes back exactly', (price) => {
  const perKwh = [
    [0.33, price],
    [0.000001, 0.7],
  ];
  const prices = { busIds: [1, 2], perKwh, perKvarh: perKwh.toReversed(), storedPerKwh: { ESS: [price] } };
  expect(unpackPrices(packPrices(prices))).toEqual(prices);
});

test('estimates that were stored as text are read beside packed ones', () => {
  const db = bareStore(':memory:', 10);
  const quarter = { levels: { load: 0.5 }, gridKw: 1 / 3 };
  db.prepare('INSERT INTO estimated_quarters VALUES (1, 0, ?, ?)').run('{"load":0.5}', `{"gridKw":${1 / 3}}`);
  migrate(db, listMigrations(migrationsDir));
  saveEstimatedQuarter(db, 1, 1, quarter as never);
  expect([...readEstimatedQuarters(db, 1, 0, 2).values()]).toEqual([quarter, quarter]);
});

test('an unpacked plan is kept only until its site has a newer one', async () => {
  const { context, plan } = await openDesk();
  const { id } = await plan();
  const first = readSchedule(context.db, id);
  expect(readSchedule(context.db, id)).toBe(first);
  await plan('2026-06-19');
  expect(readSchedule(context.db, id)).not.toBe(first);
  expect(readSchedule(context.db, id)).toEqual(first);
});
