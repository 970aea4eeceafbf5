import { expect, test } from 'vitest';
import { InputError } from '../../../src/engine/common/inputError.ts';
import { envelopeOf } from '../../../src/engine/dispatch/envelope.ts';
import type { Pin, Problem } from '../../../src/engine/dispatch/problem.ts';
import { withSoftEnd } from '../../../src/engine/dispatch/softEnd.ts';
import { verify } from '../../../src/engine/dispatch/verify/verify.ts';
import { replayDay } from '../../../src/engine/realtime/replay.ts';
import { horizonOf } from '../../../src/engine/series/horizon.ts';
import { withDataSheets } from '../../support/dataSheets.ts';
import { Dice, randomSite } from '../../support/feeders.ts';
import { BATTERY, hoursOf, solve, syntheticDay, twoBuses } from '../../support/problems.ts';
import { STILL_CLOCK, syntheticSeries } from '../../support/realtime.ts';

/** With starts outside the limits, batteries that cannot charge, pins, measured charges, soft ends and tight limits. */
function awkwardDay(seed: number): Problem {
  const dice = new Dice(seed);
  const options = {
    buses: 6,
    pv: 1,
    wind: 1,
    storage: 2,
    negativePrices: dice.chance(0.3),
    discrete: dice.chance(0.15),
  };
  const site = withDataSheets(randomSite(seed, options), seed);
  for (const battery of site.storage) {
    battery.socStart = dice.pick([0, 0.05, 0.1, 0.1, 0.5, 0.9, 1]);
    if (dice.chance(0.2)) battery[dice.pick(['maxChargeKw', 'maxDischargeKw'] as const)] = dice.pick([0, 0.5]);
  }
  if (dice.chance(0.25)) site.grid.maxImportKw *= 0.4;
  const problem = syntheticDay(site);
  const pinOn = (device: string, ratedKw: number): Pin => {
    const fromMs = problem.horizon.timesMs[dice.pick([0, dice.whole(0, 23)])];
    const [kw, kvar] = [dice.between(0, 0.3) * ratedKw, dice.between(-0.15, 0.15) * ratedKw];
    const fields = dice.pick([{ out: true }, { kw: 0 }, { kw }, { kw: -kw }, { kvar }, { kvar }, { kw, kvar }]);
    return { device, fromMs, toMs: fromMs + dice.pick([1, 4, 24]) * 3_600_000, ...fields };
  };
  if (dice.chance(0.5))
    problem.start = { soc: Object.fromEntries(site.storage.map(({ id }) => [id, dice.pick([0.02, 0.1, 0.6, 0.95])])) };
  const pins = [
    ...site.storage.map(({ id, powerKw }) => pinOn(id, powerKw)),
    ...site.generators.map(({ id, ratedKw }) => pinOn(id, ratedKw)),
  ];
  problem.pins = pins.filter((pin) => dice.chance(0.6) && isLawful({ ...problem, pins: [pin] }));
  return dice.chance(0.4) ? withSoftEnd(problem) : problem;
}

function isLawful(problem: Problem): boolean {
  try {
    envelopeOf(problem);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

test('awkward days pass the verifier with no stall, and no bat beats their bound', async () => {
  for (let seed = 0; seed < 25; seed++) {
    const problem = awkwardDay(seed);
    const exact = await solve(problem);
    const bat = await solve(problem, { solver: 'bat', bats: 4, iterations: 3 });
    expect(exact.fallbacks?.map(({ kind }) => kind) ?? [], `seed ${seed}`).not.toContain('notConverged');
    if (bat.status !== 'violated')
      expect(exact.lowerBound, `seed ${seed}`).toBeLessThan(bat.objective + 1e-5 * bat.turnover);
  }
});

test('a soft end leaves the bound finite where extra losses would pay', async () => {
  const site = twoBuses({ branch: { rOhm: 1 }, storage: [BATTERY] });
  expect((await solve(withSoftEnd(hoursOf(site, [1, -0.2])))).lowerBound).toBeTypeOf('number');
});

test('replays keep every device rule, and no correction fails', async () => {
  const day = '2026-06-18';
  const site = withDataSheets(randomSite(3, { buses: 6, onlyNamedDevices: true, pv: 2, wind: 1, storage: 2 }), 1);
  Object.assign(site.storage[0], { socStart: 0.02, selfDischargePerHour: 0.01 });
  const series = syntheticSeries(site, '2026-06-17', day);
  const schemes = ['economic', 'dayAhead', 'twoStage', 'rolling'] as const;
  const replays = await replayDay({ site, day, gamma: 0.02, schemes, ...series }, STILL_CLOCK);
  const actual = { site, horizon: horizonOf(site, series.actuals, day, 15) };
  for (const { periods, corrections, deviceNotes } of Object.values(replays)) {
    expect(verify(actual, periods).deviceFaults).toEqual([]);
    expect(corrections.filter(({ outcome }) => outcome === 'failed')).toEqual([]);
    expect(deviceNotes).toMatchObject([{ device: 'ESS1', note: expect.stringContaining('starts at 2%') }]);
  }
});
