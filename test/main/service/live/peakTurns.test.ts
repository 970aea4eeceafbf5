import { expect, test } from 'vitest';
import { parseSite } from '../../../../src/engine/site/parse.ts';
import { at } from '../../../support/service.ts';
import { call } from './metered.ts';
import { rigAt, smallSite } from './rig.ts';

test('a correction is not tested for the peak again on the readings that it was made from', async () => {
  const plain = smallSite();
  const site = parseSite({ ...plain, grid: { ...plain.grid, demandCharge: { pricePerKw: 30, peakSoFarKw: 0 } } });
  const rig = await rigAt('18:00', { site, hasModbus: true, meters: ['gridKw'], settings: { planAt: '23:59' } });
  const testedMs = () => rig.runs().map(({ timeMs }) => timeMs);
  await rig.tick();
  await rig.pass(10);
  rig.clock.nowMs = at('18:16');
  const { scheduleId } = await call(rig, 'live.correctNow');
  expect(rig.active()!.id).toBe(scheduleId);
  await rig.tick();
  expect(testedMs()).not.toContain(at('18:15'));
  await rig.pass(15);
  expect(testedMs()).toContain(at('18:30'));
});
