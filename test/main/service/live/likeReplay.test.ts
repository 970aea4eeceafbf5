import { expect, test } from 'vitest';
import { HOUR_MS } from '../../../../src/engine/common/time.ts';
import { replayDay } from '../../../../src/engine/realtime/replay.ts';
import { readScheduleInputs } from '../../../../src/main/store/scheduleContents.ts';
import { at, DAY } from '../../../support/service.ts';
import { rigAt } from './rig.ts';

test.each(['rolling', 'twoStage'])(
  'on the same measurements, %s decides live as it does in a replay',
  async (scheme) => {
    const rig = await rigAt('00:00', { days: 1, settings: { scheme } });
    await rig.tick();
    for (let hour = 1; hour < 24; hour++) {
      rig.clock.nowMs += HOUR_MS;
      rig.write(`${hour}.csv`, rig.csv(rig.clock.nowMs - HOUR_MS, rig.clock.nowMs));
      await rig.settle();
    }
    const request = { site: rig.site, dayAhead: rig.forecast, actuals: rig.actuals, day: DAY, gamma: 0.02 };
    const replay = (await replayDay({ ...request, schemes: [scheme] }, { nowMs: () => 0 }))[scheme];

    expect(rig.runs().map(({ timeMs, deviation, outcome }) => ({ timeMs, deviation, outcome }))).toEqual(
      replay.corrections.map(({ time, deviation, outcome }) => ({ timeMs: Date.parse(time), deviation, outcome })),
    );
    const corrections = rig.runs().filter(({ outcome }) => outcome === 'corrected');
    expect(corrections.length).toBeGreaterThan(2);

    // A replay starts each solve from the last, so the two agree to the solver's tolerance, not to the bit.
    const batteryKw = (periods) => periods.flatMap(({ devices }) => [devices.ESS14.kw, devices.ESS24.kw]);
    const replayed = batteryKw(replay.periods);
    const differencesKw = batteryKw(rig.outbox().periods).map((kw, i) => Math.abs(kw - replayed[i]));
    expect(Math.max(...differencesKw)).toBeLessThan(1);
    const last = corrections.at(-1);
    const { soc } = readScheduleInputs(rig.service.context.db, last.scheduleId).problem.start;
    expect(soc.ESS14).toBeCloseTo(replay.periods[(4 * (last.timeMs - at('00:00'))) / HOUR_MS - 1].devices.ESS14.soc, 3);
  },
);
