import { expect, test } from 'vitest';
import type { Overview } from '../../src/main/service/live/overview.ts';
import { verdictOf } from '../../src/renderer/views/overview/concerns.ts';
import { listDoubts } from '../../src/renderer/views/overview/doubts.ts';

function verdictFor(now: object, doubts: Partial<Overview['doubts']> = {}): string {
  const overview = {
    active: { status: 'optimal', staleReasons: [] },
    proposals: [],
    alarms: [],
    unmetPins: [],
    devicesOut: [],
    now: { source: 'measured', support: 'full', breaches: [], ...now },
    doubts: { meters: [], devices: [], isTapStuck: false, ...doubts },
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
