import { describe, expect, test } from 'vitest';
import { DAY_MS } from '../../../../src/engine/common/time.ts';
import { syntheticProfiles } from '../../../../src/engine/series/synthetic.ts';
import { saveProfiles } from '../../../../src/main/service/series/profiles.ts';
import type { LiveRig } from '../../../support/liveRig.ts';
import { twoBuses } from '../../../support/problems.ts';
import { changedFrom } from '../../../support/realtime.ts';
import { at, DAY, OPERATOR } from '../../../support/service.ts';
import { audited, call, enter, from, metered, present, problemOf, site, typing } from './metered.ts';

const waiting = async (rig: LiveRig) =>
  (await call(rig, 'schedules.list', { day: DAY })).filter(({ state }) => state === 'proposed');

describe('a low source is not forgotten', () => {
  test('when the voltage meters fall silent and the others go on, until a day has passed', async () => {
    const { rig, read } = await typing();
    await read({ gridKw: 2400, 'voltage:1': 0.975 });
    await read({ gridKw: 2400 }, 45);
    expect((await call(rig, 'live.estimate')).buses[0].voltagePu).toBeCloseTo(0.975, 3);
    const { scheduleId } = await call(rig, 'live.correctNow');
    expect(problemOf(rig, scheduleId).site.grid.voltagePu).toBeCloseTo(0.975, 3);
    const alarm = (await call(rig, 'alarms.open')).find(({ key }) => key === 'feeder:source:1');
    expect(alarm).toMatchObject({ clearedMs: null, message: { en: expect.stringContaining(`since ${DAY} 19:17`) } });

    rig.clock.nowMs += DAY_MS;
    await enter(rig, { gridKw: 2400 });
    expect(present(rig)).not.toContain('feeder:source:1');
  });

  test('nor are the loads, when the link drops while its correction waits', async () => {
    const rig = await metered({ waitsForApproval: true, mishapAt: from('19:30', { sourcePu: 0.97 }) });
    await rig.pass(10);
    rig.link.fault = 'dropped';
    await rig.restart();
    rig.clock.nowMs = at('20:50');
    const { scheduleId } = await call(rig, 'live.correctNow');
    expect(problemOf(rig, scheduleId)).toMatchObject({
      site: { grid: { voltagePu: expect.closeTo(0.97, 3) } },
      found: { measured: { loads: { 18: expect.any(Array) } } },
    });
  });
});

describe('a correction that waits is withdrawn', () => {
  test('when the source is back, and another is made if it falls again', async () => {
    const { rig, read } = await typing({ waitsForApproval: true });
    await read({ 'voltage:1': 0.96 });
    const [{ version }] = await waiting(rig);
    await read({ 'voltage:1': 0.962 });
    expect(await waiting(rig)).toMatchObject([{ version }]);
    await read({ 'voltage:1': 1 });
    expect(await waiting(rig)).toEqual([]);
    expect(audited(rig, 'schedule.withdrawn').at(-1)).toContain(`v${version}:`);
    await read({ 'voltage:1': 0.96 });
    expect(await waiting(rig)).toMatchObject([{ version: version + 1 }]);
  });

  test('when the switch that it was made for is back', async () => {
    const { rig, read } = await typing({ waitsForApproval: true });
    await read({ 'closed:6-26': 0, 'voltage:1': 1 });
    expect(await waiting(rig)).toHaveLength(1);
    await read({ 'closed:6-26': 1, 'voltage:1': 1 });
    expect(await waiting(rig)).toEqual([]);
  });

  test('when it would break a limit at the load that is now measured', async () => {
    const weak = twoBuses({
      timeZone: site.timeZone,
      grid: { maxImportKw: 5000 },
      branch: { rOhm: 3, xOhm: 6 },
      load: { loadKvar: 300 },
      compensators: [{ id: 'SVC', bus: 2, kind: 'svc', maxKvar: 3000 }],
    });
    const { rig, read } = await typing({ site: weak, waitsForApproval: true });
    await read({ load: 2.5 });
    const [{ version }] = await waiting(rig);
    await read({ load: 2.4 });
    expect(await waiting(rig)).toMatchObject([{ version }]);
    await read({ load: 0.3 });
    expect(audited(rig, 'schedule.withdrawn').at(-1)).toContain(`v${version}:`);
  });
});

test('a day that is planned again for an edited site is planned for the load as measured', async () => {
  const { rig, read } = await typing();
  await read({ load: 1.1 });
  const tariff = site.tariff.map((band) => ({ ...band, price: band.price + 0.001 }));
  const { versionId } = await call(rig, 'sites.save', { site: { ...site, tariff }, operator: OPERATOR });
  await rig.pass(1, 1);
  expect(rig.active().siteVersionId).toBe(versionId);
  expect(problemOf(rig).horizon.series.load[0]).toBeGreaterThan(1.05);
});

test('a correction for a new forecast is not put down to the operator', async () => {
  const { rig } = await typing();
  const profiles = changedFrom(syntheticProfiles(site, DAY, DAY, 'forecast'), at('22:00'), 0.9);
  saveProfiles(rig.service.context, { siteId: rig.siteId, kind: 'forecast', name: 'second.csv', profiles });
  await rig.pass(1, 1);
  expect(rig.active().cause.en).toMatch(/^The site, the forecast or the outages have changed\./);
});
