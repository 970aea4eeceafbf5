import { belgianDay, sharedSite } from '../../test/validation/shared.ts';
import { CONTINUOUS_DAYS, percent, timeApart, timedPlan } from '../plans.ts';
import { matpowerPlan, median, peakMb, report } from '../support.ts';

const RUNS = 41;
const LEAST_SPEED_UP = 30;
const MOST_DISCRETE_RATIO = 3;
const MOST_MB = 500;

export async function run(): Promise<void> {
  const rows = Object.entries(CONTINUOUS_DAYS).map(([name, day]) => {
    const ours = timeApart(belgianDay(sharedSite(name), day), RUNS);
    const peer = matpowerPlan(name, day);
    const speedUp = peer && peer.solveMs / ours.medianMs;
    return {
      site: name,
      day,
      status: ours.status,
      ms: ours.medianMs.toFixed(1),
      'cold, ms': ours.coldMs.toFixed(0),
      'MATPOWER, ms': peer?.solveMs.toFixed(0),
      'times as fast': speedUp?.toFixed(0),
      objective: ours.objective.toFixed(2),
      "MATPOWER's": peer?.objective.toFixed(2),
      gap: percent(ours.gap),
      'peak MB': ours.peakMb,
      met: speedUp && speedUp >= LEAST_SPEED_UP && ours.status === 'optimal' && ours.peakMb < MOST_MB,
    };
  });
  report(`24 hours, median of ${RUNS}. Target: optimal, ${LEAST_SPEED_UP} times as fast, under ${MOST_MB} MB`, rows);
  await reportDiscrete();
}

async function reportDiscrete(): Promise<void> {
  const site = sharedSite('ieee33-discrete');
  const plans = [];
  for (let month = 1; month <= 12; month++)
    plans.push(await timedPlan(belgianDay(site, `2018-${String(month).padStart(2, '0')}-15`)));
  const times = plans.map(({ solveMs }) => solveMs);
  const peer = matpowerPlan('ieee33', CONTINUOUS_DAYS.ieee33);
  const ratio = peer && median(times) / peer.solveMs;
  const optimal = plans.filter(({ status }) => status === 'optimal').length;
  report(
    `ieee33-discrete on the 15th of each month. Target: optimal within ${MOST_DISCRETE_RATIO} times MATPOWER's ieee33`,
    [
      {
        optimal: `${optimal} of ${plans.length}`,
        'median ms': median(times).toFixed(0),
        'cold, ms': times[0].toFixed(0),
        'slowest warm, ms': Math.max(...times.slice(1)).toFixed(0),
        'MATPOWER, ms': peer?.solveMs.toFixed(0),
        ratio: ratio?.toFixed(2),
        'worst gap': percent(Math.max(...plans.map(({ gap }) => gap ?? Infinity))),
        'peak MB': peakMb(),
        met: ratio && ratio <= MOST_DISCRETE_RATIO && optimal === plans.length && peakMb() < MOST_MB,
      },
    ],
  );
}
