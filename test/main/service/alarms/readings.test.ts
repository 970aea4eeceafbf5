import { expect, test } from 'vitest';
import { attentionOf } from '../../../../src/engine/alarms/attention.ts';
import { at, DAY } from '../../../support/service.ts';
import { call, enter } from '../live/metered.ts';
import { rigAt } from '../live/rig.ts';

async function watchVoltage() {
  const rig = await rigAt('18:00', { settings: { planAt: '23:59', lateAfterMinutes: 600 } });
  await rig.tick();
  return {
    rig,
    async drop(time: string, rows: Record<string, number>) {
      rig.clock.nowMs = at(time);
      const lines = Object.entries(rows).map(([clock, pu]) => `${DAY} ${clock},${pu}`);
      rig.write(`meters ${time.replace(':', '')}.csv`, ['time,voltage:24', ...lines, ''].join('\n'));
      await rig.settle();
    },
    alarms: async () =>
      (await call(rig, 'alarms.list')).filter(({ key }) => key.includes('present:voltage:min')).reverse(),
  };
}

test('an alarm keeps its worst reading, and does not claim to have cleared when the readings stop', async () => {
  const { rig, alarms } = await watchVoltage();
  for (const [time, pu] of Object.entries({ '18:01': 0.947, '18:02': 0.943, '18:03': 0.948 })) {
    rig.clock.nowMs = at(time);
    await enter(rig, { 'voltage:24': pu });
  }
  const reading = (pu: string) => ({ message: { en: expect.stringContaining(`${pu} pu`) } });
  expect(await alarms()).toMatchObject([{ ...reading('0.948'), worst: reading('0.943') }]);
  rig.clock.nowMs = at('19:00');
  rig.service.context.emit({ type: 'changed', subject: 'live', siteId: rig.siteId });
  expect(await alarms()).toMatchObject([{ ...reading('0.943'), ending: 'unmeasured' }]);
});

test('a late file gives each episode the times at which it began and ended', async () => {
  const { drop, alarms } = await watchVoltage();
  const [low, sound] = [0.93, 0.97];
  await drop('21:10', { '18:15': low, '18:30': 0.931, '18:45': sound, '19:00': 0.971, '19:15': low });
  await drop('21:15', {
    '19:30': 0.932,
    '19:45': sound,
    '20:00': 0.971,
    '20:15': sound,
    '20:30': low,
    '20:45': 0.931,
    '21:00': low,
  });
  const episodes = await alarms();
  expect(episodes).toMatchObject([
    { raisedMs: at('18:15'), clearedMs: at('18:45'), ending: null },
    { raisedMs: at('19:15'), clearedMs: at('19:45'), ending: null },
    { raisedMs: at('20:30'), clearedMs: null },
  ]);
  expect(attentionOf(episodes).open).toHaveLength(1);
});
