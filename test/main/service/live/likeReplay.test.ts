import { expect, test, vi } from 'vitest';
import { HOUR_MS } from '../../../../src/engine/common/time.ts';
import { replayDay } from '../../../../src/engine/realtime/replay.ts';
import { exampleSite } from '../../../support/examples.ts';
import { DAY } from '../../../support/service.ts';
import { rigAt } from './rig.ts';

const shortcuts = vi.hoisted(() => ({ areOn: true }));

vi.mock('../../../../src/engine/dispatch/plan.ts', async (original) => {
  const { plan, ...others } = await original();
  return {
    ...others,
    plan: (problem, options, control) => plan(problem, shortcuts.areOn ? options : {}, control),
  };
});

test.each(['rolling', 'twoStage'])(
  'on the same measurements, %s decides live as it does in a replay',
  async (scheme) => {
    // As it comes, the example's day needs no correction.
    const site = { ...exampleSite(), voltageLimitsPu: [0.962, 1.05], minCorrectionGain: 1 };
    const rig = await rigAt('00:00', { days: 1, site, settings: { scheme } });
    await rig.tick();
    for (let hour = 1; hour < 24; hour++) {
      rig.clock.nowMs += HOUR_MS;
      rig.write(`${hour}.csv`, rig.csv(rig.clock.nowMs - HOUR_MS, rig.clock.nowMs));
      await rig.settle();
    }
    const request = { site: rig.site, dayAhead: rig.forecast, actuals: rig.actuals, day: DAY, gamma: 0.02 };
    async function replayed(hasShortcuts) {
      shortcuts.areOn = hasShortcuts;
      return (await replayDay({ ...request, schemes: [scheme] }, { nowMs: () => 0 }))[scheme];
    }

    const { corrections } = await replayed(true);
    expect(corrections.map(({ outcome }) => outcome)).toContain('corrected');
    expect(rig.runs().map(({ timeMs, deviation, outcome }) => ({ timeMs, deviation, outcome }))).toEqual(
      corrections.map(({ time, deviation, outcome }) => ({ timeMs: Date.parse(time), deviation, outcome })),
    );

    // For speed, a replay starts each solve from the last and ends it sooner. Without those two shortcuts, the set
    // points agree to the last digit.
    const setPoints = ({ periods }) =>
      periods.map(({ devices }) => [devices.ESS14.kw, devices.ESS24.kw, devices.SVC30.kvar]);
    expect(setPoints(rig.outbox())).toEqual(setPoints(await replayed(false)));
  },
);
