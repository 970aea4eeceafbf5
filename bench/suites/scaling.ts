import type { Problem, StepMinutes } from '../../src/engine/dispatch/problem.ts';
import { exampleSite } from '../../test/support/examples.ts';
import { randomSite, type FeederOptions } from '../../test/support/feeders.ts';
import { scaled, syntheticDay } from '../../test/support/problems.ts';
import { percent, timeApart, timedPlan } from '../plans.ts';
import { median, report } from '../support.ts';

const DAY = '2026-06-18';
const DEVICES = { pv: 6, wind: 4, dispatchable: 1, storage: 5, flexibleLoads: 3, svcs: 1 };
const MOST_MB = 2048;
/**
 * By the hour at which a correction starts. Setting up, bounding and verifying cost the same with a warm start, and are
 * over a third of a fresh solve, so from midnight the limit only shows that the warm start works.
 */
const MOST_CORRECTION_SHARES = [
  [0, 0.85],
  [12, 0.5],
];

const feederDay = (options: FeederOptions, step: StepMinutes = 60): Problem =>
  syntheticDay(randomSite(1, { ...DEVICES, buses: 300, voltageWeightKwPerPu: 0, dropPu: 0.05, ...options }), DAY, step);

export async function run(): Promise<void> {
  const base = timeApart(feederDay({}), 31);
  const growth = (work: string, problem: Problem, most: number) => {
    const { medianMs, status } = timeApart(problem, 15);
    const ratio = medianMs / base.medianMs;
    const met = ratio <= most && status === 'optimal';
    return {
      work,
      status,
      'from, ms': base.medianMs.toFixed(1),
      'to, ms': medianMs.toFixed(1),
      ratio: ratio.toFixed(1),
      target: `at most ${most}`,
      met,
    };
  };
  report('Growth from a seeded feeder of 300 buses, 24 periods and 20 devices, 5 of them batteries', [
    growth('3,000 buses', feederDay({ buses: 3000 }), 15),
    growth('96 periods', feederDay({}, 15), 6),
    growth('50 batteries', feederDay({ storage: 50 }), 15),
  ]);

  const large = timeApart(
    feederDay({ buses: 10_000, pv: 35, wind: 20, dispatchable: 5, storage: 20, flexibleLoads: 15, svcs: 5 }, 15),
    1,
  );
  report(`10,000 buses, 96 periods, 100 devices. Target: optimal in under ${MOST_MB} MB`, [
    {
      status: large.status,
      gap: percent(large.gap),
      seconds: (large.coldMs / 1000).toFixed(1),
      'peak MB': large.peakMb,
      met: large.status === 'optimal' && large.peakMb < MOST_MB,
    },
  ]);

  const days = Object.entries({ ieee33: syntheticDay(exampleSite(), DAY), '300 buses': feederDay({}) });
  const rows = [];
  for (const [from, most] of MOST_CORRECTION_SHARES)
    for (const [site, day] of days) rows.push(await correction(site, day, from, most));
  report('A correction from the previous plan, for the rest of the day, against a fresh solve of the whole day', rows);
}

/** A cloud and more load: PV falls by a fifth and load rises by 3%. Both solves are verified and bounded. */
async function correction(site: string, planned: Problem, from: number, most: number) {
  const changed = scaled(scaled(planned, 'pv', 0.8), 'load', 1.03);
  const { timesMs, pricePerKwh, series } = changed.horizon;
  const horizon = {
    ...changed.horizon,
    timesMs: timesMs.slice(from),
    pricePerKwh: pricePerKwh.slice(from),
    series: Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values.slice(from)])),
  };
  const fresh: number[] = [];
  const warm: number[] = [];
  let isOptimal = true;
  for (let run = 0; run < 41; run++) {
    const memory = {};
    const { periods } = await timedPlan(planned, { memory, isQuick: true });
    const soc = Object.fromEntries(
      planned.site.storage.map(({ id, socStart }) => [id, periods[from - 1]?.devices[id].soc ?? socStart]),
    );
    const corrected = await timedPlan({ ...changed, horizon, start: { soc } }, { memory, isQuick: true });
    isOptimal &&= corrected.status === 'optimal';
    warm.push(corrected.solveMs);
    fresh.push((await timedPlan(changed, { isQuick: true })).solveMs);
  }
  const ratio = median(warm) / median(fresh);
  return {
    site,
    from: `${from}:00`,
    'fresh, ms': median(fresh).toFixed(1),
    'correction, ms': median(warm).toFixed(1),
    ratio: ratio.toFixed(2),
    target: `at most ${most}`,
    met: isOptimal && ratio <= most,
  };
}
