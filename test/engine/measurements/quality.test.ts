import { describe, expect, test } from 'vitest';
import { MINUTE_MS, QUARTER_HOUR_MS } from '../../../src/engine/common/time.ts';
import { channelsOf, findChannel } from '../../../src/engine/measurements/channels.ts';
import { qualify, trailsIn } from '../../../src/engine/measurements/quality.ts';
import { quarterMeans } from '../../../src/engine/measurements/quarterMeans.ts';
import { exampleSite } from '../../support/examples.ts';
import { at } from '../../support/service.ts';

const channels = channelsOf(exampleSite('ieee33-discrete'));
const rules = { lateAfterMinutes: 120, frozenAfterMinutes: 60 };
const noon = at('12:00');

function reading(label, minutes, value, spanMs = 0) {
  const { quantity, name } = findChannel(channels, label);
  return { quantity, name, timeMs: noon + minutes * MINUTE_MS, spanMs, value };
}

const judged = (readings, { earlier = [], source = 'folder', arrivedMs = noon } = {}) =>
  qualify(readings, channels, trailsIn(earlier, source), { source, nowMs: noon, arrivedMs }, rules);
const qualities = (...given) => judged(...given).map(({ quality }) => quality);

describe('quality', () => {
  test.each([
    ['load', 0, 0.7, 'good'],
    ['load', 0, null, 'notANumber'],
    ['load', 0, -0.1, 'outOfRange'],
    ['load', 0, 2600, 'outOfRange'],
    ['pv', 0, -0.004, 'good'],
    ['pv', 0, 1.5, 'outOfRange'],
    ['soc:ESS14', 0, 0.03, 'good'],
    ['soc:ESS14', 0, 55, 'outOfRange'],
    ['on:GT22', 0, 0.5, 'outOfRange'],
    ['kw:GT22', 0, 900, 'outOfRange'],
    ['gridKw', 0, -800, 'good'],
    ['gridKw', 0, 2.4e6, 'outOfRange'],
    ['voltage:18', 0, 0, 'good'],
    ['voltage:18', 0, 12.3, 'outOfRange'],
    ['kw:ESS14', 0, -300, 'good'],
    ['amps:1-2', 0, -5, 'outOfRange'],
    ['closed:1-2', 0, 2, 'outOfRange'],
    ['tap', 0, -4, 'good'],
    ['tap', 0, 5, 'outOfRange'],
    ['load', -120, 0.7, 'good'],
    ['load', -121, 0.7, 'late'],
    ['load', 2, 0.7, 'good'],
    ['load', 3, 0.7, 'future'],
  ])('%s at %d min of %s is %s', (label, minutes, value, quality) => {
    expect(qualities([reading(label, minutes, value)])).toEqual([quality]);
  });

  test.each([
    ['gridKw', 2100, 'frozen'],
    ['voltage:18', 0.97, 'frozen'],
    ['kw:PV10', 210, 'frozen'],
    ['voltage:1', 1, 'good'],
    ['flowKw:18-33', 0, 'good'],
    ['kw:PV10', 0, 'good'],
    ['kw:ESS14', 300, 'good'],
    ['soc:ESS14', 0.5, 'good'],
    ['closed:1-2', 1, 'good'],
  ])('%s that stays at %d for an hour is %s', (label, value, quality) => {
    expect(qualities([-60, -45, -30, -15, 0].map((minutes) => reading(label, minutes, value))).at(-1)).toBe(quality);
  });

  test('a value behind a newer one of its source is out of order, and a future one is not newer', () => {
    const rows = [-30, 600, -15, -20, 0].map((minutes, i) => reading('load', minutes, 0.5 + i / 100));
    expect(qualities(rows)).toEqual(['good', 'future', 'good', 'outOfOrder', 'good']);
    const earlier = judged([reading('load', 0, 0.6)]);
    expect(qualities([reading('load', -15, 0.7), reading('pv', -15, 0.7)], { earlier })).toEqual([
      'outOfOrder',
      'good',
    ]);
    expect(qualities([reading('load', -15, 0.7)], { earlier, source: 'modbus' })).toEqual(['good']);
  });

  test('a sheet whose rows are filled in later is in order', () => {
    const earlier = judged([reading('load', -15, null), reading('load', 0, null)]);
    expect(qualities([reading('load', -15, 0.7), reading('load', 0, null)], { earlier })).toEqual([
      'good',
      'notANumber',
    ]);
  });

  test('a meter that stands still is frozen until it moves, across deliveries', () => {
    const earlier = judged([-90, -75, -60, -45].map((minutes) => reading('wind', minutes, 0.4)));
    expect(earlier.every(({ quality }) => quality === 'good')).toBe(true);
    const later = [reading('wind', -30, 0.4), reading('wind', -15, 0.4), reading('wind', 0, 0.41)];
    expect(qualities(later, { earlier })).toEqual(['frozen', 'frozen', 'good']);
  });

  test.each([
    ['pv', 0],
    ['wind', 1],
    ['soc:ESS14', 0.5],
    ['tap', 2],
  ])('%s may rest at %d', (label, value) => {
    const rows = [-90, -75, -60, -45, -30, -15].map((minutes) => reading(label, minutes, value));
    expect(new Set(qualities(rows))).toEqual(new Set(['good']));
  });

  test('a file is late by when it came, not by when it was read', () => {
    expect(qualities([reading('load', -300, 0.7)], { arrivedMs: noon - 280 * MINUTE_MS })).toEqual(['good']);
  });

  test('an hourly mean does not reach past its arrival', () => {
    expect(judged([reading('load', -20, 0.7, 60 * MINUTE_MS)])[0].spanMs).toBe(20 * MINUTE_MS);
  });
});

test('quarter-hour means average instants, spread longer means, and leave gaps', () => {
  const samples = [reading('load', 0, 0.5), reading('load', 14, 0.7), reading('load', 30, 0.9, 2 * QUARTER_HOUR_MS)];
  const { columns } = quarterMeans([...samples, reading('pv', 0, -0.01)], noon, at('13:15'), ['wind']);
  expect([...columns.load]).toEqual([0.6, NaN, 0.9, 0.9, NaN]);
  expect(columns.pv[0]).toBe(0);
  expect([...columns.wind]).toEqual([NaN, NaN, NaN, NaN, NaN]);
});
