import { expect, test } from 'vitest';
import { seededRandom } from '../../../src/engine/common/random.ts';
import { DAY_MS, MINUTE_MS } from '../../../src/engine/common/time.ts';
import {
  addMeasurements,
  countMeasuredTimes,
  iterateMeasurements,
  latestMeasurements,
} from '../../../src/main/store/measurements.ts';
import { at, openDesk } from '../../support/service.ts';

test('the newest values and the count of times equal a search of all that was stored, in any order of arrival', async () => {
  const { context, call, site, siteId } = await openDesk();
  const { db } = context;
  const sites = [siteId, (await call('sites.save', { site: { ...site, name: 'Other' } })).id];
  const all = [];
  let nowMs = at('12:00');
  const random = seededRandom(7);
  const oneOf = (...choices) => choices[Math.floor(random() * choices.length)];
  const between = (min: number, max: number) => min + Math.floor(random() * (max - min));
  db.pragma('synchronous = OFF');
  for (let step = 0; step < 400; step++) {
    const [passMinutes, ageMinutes] = [oneOf(between(-20, 60), 1, 1, 700), oneOf(0, between(-10, 200))];
    const [siteId, name, quality] = [oneOf(...sites), oneOf('load', 'pv', 'wind'), oneOf('good', 'frozen')];
    nowMs += passMinutes * MINUTE_MS;
    const timeMs = nowMs - ageMinutes * MINUTE_MS;
    if (all.some((one) => one.siteId === siteId && one.name === name && one.timeMs === timeMs)) continue;
    const measurement = {
      quantity: 'profile',
      name,
      timeMs,
      spanMs: 0,
      value: 1,
      source: 'modbus',
      quality,
      receivedMs: nowMs,
    };
    addMeasurements(db, siteId, [measurement]);
    all.push({ ...measurement, siteId });
    for (const withFlagged of [false, true]) {
      const expected = all
        .filter((one) => one.siteId === siteId && (withFlagged || one.quality === 'good'))
        .filter((one) => one.timeMs <= nowMs && one.timeMs >= nowMs - DAY_MS)
        .sort((a, b) => a.timeMs - b.timeMs);
      const timesOf = (list) => Object.fromEntries(list.map((one) => [one.name, one.timeMs]));
      expect(timesOf(latestMeasurements(db, siteId, nowMs, withFlagged))).toEqual(timesOf(expected));
    }
  }
  const own = all.filter((one) => one.siteId === siteId).map(({ timeMs }) => timeMs);
  expect([...iterateMeasurements(db, siteId, 0, Infinity)].map(({ timeMs }) => timeMs)).toEqual(own.sort());
  expect(countMeasuredTimes(db)).toBe(new Set(all.map(({ timeMs }) => timeMs)).size);
});
