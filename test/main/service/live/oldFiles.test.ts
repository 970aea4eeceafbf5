import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../../src/engine/common/time.ts';
import { memoryOf } from '../../../../src/main/service/live/watch.ts';
import type { LiveRig } from '../../../support/liveRig.ts';
import { TAP_CHANGER } from '../../../support/problems.ts';
import { at } from '../../../support/service.ts';
import { audited, enter, present } from './metered.ts';
import { rigAt, smallSite } from './rig.ts';

const eveningRig = (options = {}) => rigAt('22:50', { days: 1, waitsForApproval: true, ...options });
const qualities = (rig: LiveRig) => rig.measurements().map(({ quality }) => quality);
const memory = (rig: LiveRig) => memoryOf(rig.service.context.db, rig.siteId);

/** One row, in a file that was last changed when its quarter-hour ended. */
function put(rig: LiveRig, name: string, endMs: number, values: Record<string, number>): void {
  const time = new Date(endMs - 15 * MINUTE_MS).toISOString();
  rig.write(name, `time,${Object.keys(values)}\n${time},${Object.values(values)}\n`);
  const modified = new Date(Date.now() - (rig.clock.nowMs - endMs));
  utimesSync(join(rig.folders.watch, name), modified, modified);
}

test.each([
  ['while it is watched', false],
  ['while it is off', true],
])('an old file that is moved in %s is late', async (_, isOff) => {
  const rig = await eveningRig();
  await rig.tick();
  if (isOff) await rig.restart();
  put(rig, 'old.csv', at('22:00') - 2 * DAY_MS, { 'closed:1-14': 0 });
  await rig.settle();
  expect([qualities(rig), memory(rig).switches, present(rig)]).toEqual([['late'], {}, []]);
});

test('at the first start a logger’s files are good, also after a stop, but one from months ago is not the present', async () => {
  const rig = await eveningRig();
  put(rig, 'archive.csv', at('22:00') - 200 * DAY_MS, { 'closed:1-14': 0, 'voltage:24': 0.85 });
  put(rig, 'log.csv', at('12:00'), { load: 0.6 });
  await rig.tick();
  await rig.restart();
  await rig.settle();
  expect([qualities(rig), memory(rig).switches, present(rig)]).toEqual([['good', 'good', 'good'], {}, []]);
});

test('a good reading sets no switch, device or tap back behind a newer one from another source', async () => {
  const small = smallSite();
  const rig = await rigAt('22:00', { days: 1, site: { ...small, grid: { ...small.grid, tapChanger: TAP_CHANGER } } });
  await rig.tick();
  rig.clock.nowMs += HOUR_MS;
  const { tap, devices } = rig.outbox()!.periods.find(({ time }) => Date.parse(time) === at('23:00'))!;
  await enter(rig, { 'closed:1-14': 1, 'soc:ESS14': 0.5, 'kw:ESS14': devices.ESS14.kw, tap: tap! });
  const before = memory(rig);
  await rig.restart();
  put(rig, 'a.csv', at('22:30'), { 'soc:ESS14': 0.2, 'kw:ESS14': 77, tap: tap! > 0 ? -1 : 1 });
  put(rig, 'b.csv', at('22:45'), { 'closed:1-14': 0, 'closed:1-24': 0 });
  await rig.settle();
  expect(new Set(qualities(rig))).toEqual(new Set(['good']));
  expect([memory(rig).devices.ESS14, memory(rig).tap]).toEqual([before.devices.ESS14, undefined]);
  expect(memory(rig).switches).toEqual({ '1-24': false });
  expect(audited(rig, 'live.switch')).toEqual([expect.stringContaining('1-24 opened')]);
});
