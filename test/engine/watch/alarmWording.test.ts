import { describe, expect, test } from 'vitest';
import { limitAlarms } from '../../../src/engine/alarms/limitAlarms.ts';
import { remedyTextOf } from '../../../src/engine/dispatch/explain/remedyText.ts';
import type { Breach } from '../../../src/engine/dispatch/schedule.ts';
import type { Site } from '../../../src/engine/site/schema.ts';
import { presentOf } from '../../../src/engine/watch/finding.ts';
import { EMPTY_MEMORY, type WatchMemory } from '../../../src/engine/watch/memory.ts';
import { observe } from '../../../src/engine/watch/observation.ts';
import { presentAlarms } from '../../../src/engine/watch/presentAlarms.ts';
import { exampleSite } from '../../support/examples.ts';
import { momentOf } from '../../support/meters.ts';
import { TURBINE, twoBuses } from '../../support/problems.ts';

function alarmsOf(site: Site, values: Record<string, number>, known: Partial<WatchMemory> = {}) {
  const [moment, memory] = [momentOf(site, values), { ...EMPTY_MEMORY, ...known }];
  return presentAlarms(memory, moment, observe(memory, moment), []);
}
const said = (...args: Parameters<typeof alarmsOf>) => alarmsOf(...args).map(({ message }) => message.en);
const breach = (kind: Breach['kind'], side: Breach['side'], amount: number, hour = '18'): Breach => ({
  time: `2026-06-18T${hour}:00:00+00:00`,
  kind,
  side,
  where: 'grid',
  amount,
});

describe('the reserve', () => {
  test('is not alarmed where none is required, and the import is said once', () => {
    const alarms = alarmsOf(twoBuses({ grid: { maxImportKw: 600 } }), { load: 1 });
    expect(alarms.map(({ message }) => message)).toEqual([
      { en: 'Import is 400 kW over its limit of 600 kW.', zh: '购电功率越限 400 kW，购电上限 600 kW。' },
    ]);
  });

  test('is not alarmed where the import alone takes it, but is where it would be short anyway', () => {
    const site = twoBuses({ grid: { maxImportKw: 600, reserveKw: 200 } });
    const keysOf = (...breaches: Breach[]) => limitAlarms(site, 'foreseen', breaches, []).map(({ key }) => key);
    const [over, both] = [breach('tieLine', 'max', 400), ['foreseen:tieLine:max', 'foreseen:reserve:min']];
    expect(keysOf(over, breach('reserve', 'min', 400))).toEqual(['foreseen:tieLine:max']);
    expect(keysOf(over, breach('reserve', 'min', 450))).toEqual(both);
    expect(keysOf(over, breach('reserve', 'min', 50, '19'))).toEqual(both);
  });

  test('is never short by more than is required', () => {
    const withImportLimit = (maxImportKw: number) => twoBuses({ grid: { maxImportKw, reserveKw: 200 } });
    expect(said(withImportLimit(600), { load: 1 })).toContain('No reserve is left, where 200 kW is required.');
    expect(said(withImportLimit(1150), { gridKw: 1000 })).toEqual(['Reserve is 50 kW short of the 200 kW required.']);
  });
});

test('a limit of 0 is said in words', () => {
  const site = twoBuses({ grid: { maxExportKw: 0 } });
  const exported = breach('tieLine', 'min', 120);
  expect(limitAlarms(site, 'present', [exported], [])[0].message.en).toBe('Export is 120 kW, where none is allowed.');
  const remedy = (limit: 'export' | 'reserve', value: number) =>
    remedyTextOf({ limit, by: 120, value, from: '', to: '' }, exported, '18:00', '19:00').en;
  expect(remedy('export', 120)).toBe('Needs 120 kW of export capacity from 18:00 to 19:00, where none is allowed.');
  expect(remedy('reserve', -120)).toBe('Needs 120 kW more import capacity from 18:00 to 19:00.');
  expect(remedy('reserve', 0)).toMatch(/, or no reserve requirement\.$/);
});

test.each([
  [0.94998, 'Voltage at bus 2 is just below its limit of 0.95 pu as measured.'],
  [0.9497, 'Voltage at bus 2 is 0.9497 pu as measured, below its limit of 0.95 pu.'],
  [1.05001, 'Voltage at bus 2 is just above its limit of 1.05 pu as measured.'],
])('a voltage of %f pu never reads the same as the limit that it breaks', (pu, message) => {
  expect(said(twoBuses(), { 'voltage:2': pu })).toContain(message);
});

test('a device is not said to owe nothing, nor to disobey by giving what it was told', () => {
  const site = twoBuses({ generators: [TURBINE] });
  const about = (kind: 'tripped' | 'deaf', kw: number, orderedKw: number) => {
    const trouble = { kind, sinceMs: 0, given: { kw, kvar: 0 }, ordered: { kw: orderedKw, kvar: 0 } };
    return alarmsOf(site, { load: 1 }, { devices: { GT: { trouble } } }).find(({ key }) => key === 'device:GT');
  };
  expect(about('tripped', 0, 300)).toMatchObject({
    message: { en: 'GT has tripped: it gives nothing, where it should give 300 kW.' },
    place: { device: 'GT' },
  });
  expect(about('tripped', 0, 0)?.message.en).toBe('GT has tripped: it gives nothing.');
  expect(about('deaf', 100, 100)?.message.en).toBe('GT does not follow its order: it gives 100 kW.');
});

test('a section with no load is not said to have lost 0 kW', () => {
  const site = twoBuses({ load: { loadKw: 0 } });
  expect(said(site, { 'voltage:1': 1 }, { switches: { '1-2': false } })).toContain('Bus 2 has no supply: 1-2 is open.');
});

test('only an open switch is blamed for a loss of supply, and only a closed one for a loop', () => {
  expect(said(exampleSite(), { load: 0.2 }, { switches: { '12-22': true, '6-26': false } })).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/of load: 6-26 is open\.$/),
      'The network is meshed: 12-22 is closed.',
    ]),
  );
});

test('each alarm is at its place', () => {
  const placesOf = (...args: Parameters<typeof alarmsOf>) =>
    Object.fromEntries(alarmsOf(...args).map(({ key, place }) => [key, place]));
  const tight = twoBuses({ grid: { maxImportKw: 600 }, branch: { maxKva: 500, rOhm: 4 } });
  expect(placesOf(tight, { gridKw: 1000, 'voltage:1': 0.98 })).toEqual({
    'present:voltage:min': { bus: 2 },
    'present:tieLine:max': { bus: 1 },
    'present:branch:max': { branch: '1-2' },
    'feeder:source:1': { bus: 1 },
  });
  expect(placesOf(exampleSite(), { load: 0.2 }, { switches: { '12-22': true, '6-26': false } })).toMatchObject({
    'feeder:switches': { branch: '6-26' },
    'feeder:unfed': { branch: '6-26' },
    'feeder:loop': { branch: '12-22' },
  });
  expect(placesOf(twoBuses(), { 'voltage:1': 0, gridKw: 0 })).toMatchObject({ 'feeder:dead': { bus: 1 } });
  const doubts = { 'voltage:2': { sinceMs: 0 } };
  expect(placesOf(twoBuses(), { 'voltage:1': 1, gridKw: 1000, 'voltage:2': 0.8 }, { doubts })).toMatchObject({
    'meter:voltage:2': { bus: 2 },
  });
});

test('a voltage meter that has frozen outside its limit alarms, but is no measure of how bad things are', () => {
  const moment = momentOf(twoBuses(), { 'voltage:1': 1, 'voltage:2': 0.9 });
  moment.faulty.set('voltage:2', { ...moment.latest.get('voltage:2')!, quality: 'frozen' });
  moment.latest.delete('voltage:2');
  const observation = observe(EMPTY_MEMORY, moment);
  expect(observation.breaches).toMatchObject([{ where: 2, meter: 'frozen' }]);
  expect(presentOf(EMPTY_MEMORY, moment, observation)).toMatchObject({ breachKw: 0, doubted: [{ bus: 2 }] });
});
