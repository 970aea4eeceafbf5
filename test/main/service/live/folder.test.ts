import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HOUR_MS, MINUTE_MS } from '../../../../src/engine/common/time.ts';
import { syntheticProfiles } from '../../../../src/engine/series/synthetic.ts';
import { countMeasuredTimes, measuredProfiles } from '../../../../src/main/store/measurements.ts';
import { readScheduleInputs } from '../../../../src/main/store/scheduleContents.ts';
import { STILL_MS } from '../../../../src/main/telemetry/folder/folderSource.ts';
import { at, DAY } from '../../../support/service.ts';
import { rigAt } from './rig.ts';

const HEADER = 'time,load,pv,wind\n';
const row = (time, values) => `${DAY}T${time}:00+02:00,${values}\n`;
const timesIn = (rig) => countMeasuredTimes(rig.service.context.db);
// Late in the day there is little left to solve.
const eveningRig = (options) => rigAt('22:50', { days: 1, waitsForApproval: true, ...options });

test('a half-written file is not read early, however long its writer pauses', async () => {
  const rig = await eveningRig();
  await rig.tick();
  const { id } = rig.active();
  const path = join(rig.folders.watch, 'm.csv');
  rig.write('m.csv', HEADER + row('22:00', '0.61,0,0.31') + `${DAY}T22:15:00+02:00,0.6`);
  await rig.settle(STILL_MS.cut - 1);
  expect(timesIn(rig)).toBe(0);

  appendFileSync(path, '2,0,0.32\n');
  await rig.settle(STILL_MS.whole - 1);
  expect(timesIn(rig)).toBe(0);
  await rig.settle(1);
  expect(rig.measurements().map(({ value }) => value)).toEqual([0.61, 0, 0.31, 0.62, 0, 0.32]);
  expect(rig.active().id).toBe(id);
});

test("a logger's new file waits for its first row, but not for ever", async () => {
  const rig = await eveningRig();
  for (const name of ['log.csv', 'dead.csv']) rig.write(name, HEADER);
  await rig.settle(HOUR_MS);
  appendFileSync(join(rig.folders.watch, 'log.csv'), row('22:00', '0.61,0,0.31'));
  await rig.settle(STILL_MS.noRows);
  expect(timesIn(rig)).toBe(1);
  expect(readdirSync(join(rig.folders.watch, 'rejected')).sort()).toEqual(['dead.csv', 'dead.csv.reason.txt']);
});

test('a last row with no line break is taken, and put right if the file goes on', async () => {
  const rig = await eveningRig();
  rig.write('m.csv', HEADER + row('22:00', '0.61,0,0.3').trim());
  await rig.settle(STILL_MS.open);
  expect(timesIn(rig)).toBe(1);
  appendFileSync(join(rig.folders.watch, 'm.csv'), `7\n${row('22:15', '0.62,0,0.38')}`);
  await rig.settle();
  const wind = rig.measurements().filter(({ name }) => name === 'wind');
  expect(wind.map(({ value, quality }) => `${value} ${quality}`)).toEqual(['0.37 good', '0.38 good']);
});

test('bad values are flagged and kept from the solver, the rest of their row is used, and a time is stored once', async () => {
  const rig = await eveningRig();
  const rows = [
    ...[row('18:00', '0.8,0.1,0.3'), row('22:00', 'NaN,0,0.31'), row('22:30', '0.63,7,0.33')],
    ...[row('22:15', '0.62,0,0.32'), row('22:30', '0.99,7,0.99'), row('23:45', '0.5,0,0.2')],
  ];
  rig.write('a.csv', HEADER + rows.join(''));
  await rig.settle();
  const { files } = await rig.service.call('live.status', { siteId: rig.siteId });
  expect(files[0].summary.en).toMatch(
    /^15 new values\. Flagged: 1 not a number, 1 out of range, 3 late, 3 out of order, 3 in the future\. .*"forecast"/,
  );
  rig.write('again.csv', HEADER + rows.join(''));
  await rig.settle();

  expect(timesIn(rig)).toBe(5);
  expect(rig.measurements().map(({ quality }) => quality)).toEqual([
    ...['late', 'late', 'late', 'notANumber', 'good', 'good', 'outOfOrder', 'outOfOrder', 'outOfOrder'],
    ...['good', 'outOfRange', 'good', 'future', 'future', 'future'],
  ]);
  const { columns } = measuredProfiles(rig.service.context.db, rig.siteId, at('22:00'), at('22:45'));
  expect([[...columns.load], [...columns.pv], [...columns.wind]]).toEqual([
    [NaN, NaN, 0.63],
    [0, NaN, NaN],
    [0.31, NaN, 0.33],
  ]);
});

test('a bad file is set aside with its reason, and holds up no other', async () => {
  const rig = await eveningRig();
  for (const content of ['No data today.', 'time,frequency\n2026-06-18 22:00,50\n']) {
    rig.write('bad.csv', content);
    await rig.settle();
  }
  const aside = join(rig.folders.watch, 'rejected');
  expect(readdirSync(aside).sort()).toEqual(['bad (2).csv', 'bad (2).csv.reason.txt', 'bad.csv', 'bad.csv.reason.txt']);
  expect(readFileSync(join(aside, 'bad (2).csv.reason.txt'), 'utf8')).toContain('Name them from: load, pv, wind');
  expect(rig.alarms()).toContain('live.rejected');

  for (const name of ['good.CSV', 'upload.csv.part', '~$book.xlsx'])
    rig.write(name, HEADER + row('22:30', '0.6,0,0.3'));
  await rig.settle();
  const { files } = await rig.service.call('live.status', { siteId: rig.siteId });
  expect(files.map(({ name, outcome }) => `${name} ${outcome}`)).toEqual(['good.CSV measurements', 'bad.csv rejected']);
  expect(rig.alarms()).not.toContain('live.rejected');
});

test('files that came while it was off are taken at start, oldest first, before the cycle decides', async () => {
  const rig = await rigAt('19:00', { days: 1, waitsForApproval: true });
  await rig.tick();
  await rig.restart(() => {
    rig.clock.nowMs = at('23:05');
    for (const [name, hour] of Object.entries({ z: 19, y: 20, x: 21, w: 22 })) {
      rig.write(`${name}.csv`, rig.csv(at(`${hour}:00`), at(`${hour + 1}:00`)));
      const came = new Date(Date.now() - (22 - hour) * HOUR_MS - 4 * MINUTE_MS);
      utimesSync(join(rig.folders.watch, `${name}.csv`), came, came);
    }
  });
  await rig.settle();
  expect(rig.measurements().filter(({ quality }) => quality === 'good')).toHaveLength(16 * 3);
  expect(rig.runs().at(-1).timeMs).toBe(at('23:00'));
  expect(rig.runs().at(-1).deviation).toBeGreaterThan(0);
});

test('the cycle waits a little for the file of the quarter-hour just ended, but not for ever', async () => {
  const rig = await eveningRig({ settings: { cycleMinutes: 15 } });
  rig.write('a.csv', rig.csv(at('22:00'), at('22:45')));
  await rig.settle();
  await rig.pass(11, 1);
  expect(rig.runs()).toHaveLength(1);
  rig.write('b.csv', rig.csv(at('22:45'), at('23:00')));
  await rig.settle();
  expect(rig.runs()).toHaveLength(2);
  await rig.pass(16, 1);
  expect(rig.runs().map(({ createdMs }) => createdMs)).toEqual([at('22:50'), at('23:01'), at('23:17')]);
});

test('a forecast in the folder gets tomorrow planned, and only measurement files are cleared away', async () => {
  const rig = await eveningRig();
  await rig.tick();
  expect(rig.alarms()).toContain('live.tomorrow');
  const tomorrow = syntheticProfiles(rig.site, '2026-06-19', '2026-06-19', 'forecast');
  rig.write('日前预测.csv', rig.csv(tomorrow.startMs, tomorrow.startMs + 12 * HOUR_MS, tomorrow));
  await rig.settle();
  expect(readdirSync(rig.folders.watch)).toEqual(['.feederdesk-watch-owner.1', '日前预测.csv']);
  rig.write('日前预测.csv', rig.csv(tomorrow.startMs, tomorrow.startMs + 24 * HOUR_MS, tomorrow));
  rig.write('m.csv', rig.csv(at('22:00'), at('22:45')));
  await rig.settle();
  expect(rig.active('2026-06-19').forecastName).toBe('日前预测.csv');
  expect(rig.alarms()).not.toContain('live.tomorrow');
  expect(timesIn(rig)).toBe(3);

  await rig.pass(26 * 60, 26 * 60);
  expect(readdirSync(rig.folders.watch).sort()).toEqual(['.feederdesk-watch-owner.1', 'taken', '日前预测.csv']);
});

test('a new forecast for today renews the plan once, and the renewal heeds the measurements', async () => {
  const rig = await rigAt('22:20', { days: 1 });
  const heavy = {
    ...rig.forecast,
    columns: { ...rig.forecast.columns, load: rig.forecast.columns.load.map((pu) => pu + 0.15) },
  };
  rig.write('m.csv', rig.csv(at('21:00'), at('22:15'), heavy));
  await rig.settle();
  rig.write('forecast.csv', rig.csv(at('00:00'), at('00:00') + 24 * HOUR_MS));
  await rig.settle();
  await rig.pass(10);
  expect(rig.runs('plan').map(({ outcome }) => outcome)).toEqual(['planned', 'corrected']);
  expect(rig.active()).toMatchObject({ forecastName: 'forecast.csv', staleReasons: [], startMs: at('22:15') });
  const { horizon } = readScheduleInputs(rig.service.context.db, rig.active().id).problem;
  expect(horizon.series.load[0]).toBeGreaterThan(rig.actuals.columns.load[89] + 0.05);
});

test('a folder that has gone raises an alarm until it is back', async () => {
  const rig = await eveningRig();
  await rig.tick();
  rmSync(rig.folders.watch, { recursive: true });
  await rig.tick();
  expect(rig.alarms()).toContain('live.folder');
  mkdirSync(rig.folders.watch);
  await rig.tick();
  expect(rig.alarms()).not.toContain('live.folder');
});
