import { expect, test } from 'vitest';
import { at, openDesk, OPERATOR } from '../../../support/service.ts';

async function openFeeder() {
  const desk = await openDesk();
  const { siteId, call, clock } = desk;
  async function read(time: string, readings: Record<string, number> = {}) {
    clock.nowMs = at(time);
    const values = Object.entries(readings).map(([channel, value]) => ({ channel, value }));
    if (values.length) await call('live.enter', { siteId, values });
    const feeder = await call('live.feeder', { siteId });
    return { ...feeder, states: Object.fromEntries(feeder.meters.map(({ label, state }) => [label, state])) };
  }
  return { ...desk, read };
}

test("with no plan, the feeder is the Overview's, and each meter has its place and state", async () => {
  const { siteId, call, read } = await openFeeder();
  expect(await read('10:00')).toMatchObject({ now: null, estimate: null, meters: [] });

  const sound = { gridKw: 2000, 'voltage:1': 1, 'voltage:18': 0.955, 'voltage:16': 0.956 };
  const feeder = await read('10:05', { ...sound, 'voltage:17': 1.04 });
  expect(feeder.now).toEqual((await call('overview.get', { siteId })).now);
  expect(feeder.estimate).toEqual(await call('live.estimate', { siteId }));
  expect(feeder.meters).toEqual(
    expect.arrayContaining([
      { label: 'gridKw', place: { bus: 1 }, value: 2000, readMs: at('10:05'), state: 'good' },
      { label: 'voltage:17', place: { bus: 17 }, value: 1.04, readMs: at('10:05'), state: 'suspect' },
    ]),
  );
  await call('live.judgeMeter', { siteId, operator: OPERATOR, channel: 'voltage:17', verdict: 'ignore' });
  expect((await read('10:06')).states['voltage:17']).toBe('ignore');
});

test('a switch stays as read after the meters have gone stale, and the plan stands in for them', async () => {
  const { activate, read } = await openFeeder();
  await activate();
  await read('10:00', { 'voltage:33': 0.97 });
  const switched = await read('10:05', { 'closed:6-26': 0, 'voltage:1': 1 });
  expect(switched.states).toEqual({ 'voltage:1': 'good', 'voltage:33': 'stale', 'closed:6-26': 'good' });
  expect(await read('11:00')).toMatchObject({
    now: { source: 'plan' },
    estimate: null,
    switches: { '6-26': false },
    unfedBuses: [26, 27, 28, 29, 30, 31, 32, 33],
    states: { 'voltage:1': 'stale', 'closed:6-26': 'good' },
  });
});

test('a charge that stands still while its battery gives power is frozen', async () => {
  const { read } = await openFeeder();
  const readings = { 'soc:ESS14': 0.5, 'kw:ESS14': 300 };
  expect((await read('10:00', readings)).states['soc:ESS14']).toBe('good');
  expect((await read('10:20', readings)).states['soc:ESS14']).toBe('frozen');
});
