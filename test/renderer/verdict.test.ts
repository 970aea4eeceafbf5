import { expect, test } from 'vitest';
import type { Overview } from '../../src/main/service/live/overview.ts';
import { headlineOf } from '../../src/renderer/components/schedule/weighing.ts';
import { verdictOf } from '../../src/renderer/views/overview/concerns.ts';
import { listDoubts } from '../../src/renderer/views/overview/doubts.ts';

function verdictFor(now: object, doubts: Partial<Overview['doubts']> = {}, more = {}): string {
  const overview = {
    active: { status: 'optimal', staleReasons: [] },
    proposals: [],
    alarms: [],
    unmetPins: [],
    unserved: [],
    devicesOut: [],
    now: { source: 'measured', support: 'full', breaches: [], ...now },
    doubts: { meters: [], devices: [], isTapStuck: false, ...doubts },
    ...more,
  };
  const { title, text } = verdictOf(overview as unknown as Overview);
  return `${title} ${text}`;
}

test('all is well only where the measurements vouch for every voltage', () => {
  expect(verdictFor({})).toMatch(/^All is well/);
  expect(verdictFor({ support: 'partial' })).toMatch(/^No broken limit is seen.*not measured well enough/);
  expect(verdictFor({ support: 'none' })).toMatch(/^No broken limit is seen.*No voltage is measured/);
  expect(verdictFor({ source: 'plan', support: 'none' })).toMatch(/^The plan holds every limit/);
});

test('a doubt needs the operator even before it has raised an alarm, and a settled one does not', () => {
  const meter = { channel: 'voltage:18', measured: 1.04, estimated: 0.99 };
  expect(verdictFor({}, { meters: [{ ...meter, verdict: null }] })).toMatch(/^Needs your attention 1 meter/);
  expect(verdictFor({}, { isTapStuck: true })).toMatch(/^Needs your attention 1 device/);
  expect(verdictFor({}, { meters: [{ ...meter, verdict: 'ignore' }] })).toMatch(/^All is well/);
});

test('a deaf device is taken to go on as it is, and only a tripped one is done without', () => {
  const devices = ['deaf', 'tripped'].map((kind) => ({ id: 'ESS14', kind, sinceMs: 0 }));
  const [deaf, tripped] = listDoubts({ meters: [], devices, isTapStuck: false } as Overview['doubts'], []);
  expect(deaf.text).toContain('go on as now');
  expect(tripped.text).toContain('do without it');
});

test('a broken limit that has no alarm is named, and nothing is well while an alarm is open', () => {
  const breachText = { en: 'Branch 6-26 is 40 kVA over its rating of 790 kVA.', zh: '' };
  expect(verdictFor({ breaches: [{}] }, {}, { breachText })).toContain('A limit is broken now. Branch 6-26');
  const alarm = { key: 'present:voltage:max', priority: 'high', clearedMs: 1, acknowledgedMs: null, shelved: null };
  expect(verdictFor({}, {}, { alarms: [alarm] })).toMatch(/^No alarm stands now.*waits to be acknowledged/);
  expect(verdictFor({}, {}, { alarms: [{ ...alarm, clearedMs: null, shelved: {} }] })).toMatch(/^Nothing new.*shelved/);
});

test('an approval does not say that all holds over an alarm, nor that it clears nothing when it clears one of two', () => {
  const headline = (limits: object[], ...alarms: object[]) => headlineOf({ limits, alarms } as never)[0];
  const present = (effect: string) => ({ timing: 'present', effect });
  expect(headline([])).toBe('allHold');
  expect(headline([], { key: 'unfed', kind: 'feeder', timing: 'present' })).toBe('leavesOthers');
  expect(headline([], { key: 'foreseen:voltage:min', kind: 'voltage', timing: 'foreseen' })).toBe('cannotTell');
  expect(headline([present('clears'), present('stays')])).toBe('clearsSome');
});
