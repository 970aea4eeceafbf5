import { clamp } from '../../../common/numbers.ts';
import type { Multipliers } from '../multipliers.ts';
import type { Switching } from '../program/choices.ts';
import type { Solution } from '../solution.ts';

/** The switching with each bank at a whole step, from where a solution has it. */
export function withWholeBanks(
  switching: Switching,
  { program, value, point: { opf } }: Solution,
  round: (steps: number) => number,
): Switching {
  const bankKvar = opf.envelope.devices.map(({ stepKvar: step, range }, i) => {
    if (!step || !range) return undefined;
    const kvarAt = (t: number): number => value[program.find(t, opf.owners[i], 'kvar')];
    return range.minKvar.map((min, t) => clamp(step * round(kvarAt(t) / step) + 0, min, range.maxKvar[t]));
  });
  return { ...switching, bankKvar };
}

/** Among settings that cost the same, a step away from the solution's weighs this share of a switch. */
const DISTANCE_SHARE = 1e-4;

/** Multipliers under this share of the price that only steers losses are the iteration's noise. */
const NOISE_SHARE = 0.1;

/**
 * Each bank at whole steps, switched only where that gains `leastGain`. Setting a bank Δ away from the solution's kvar
 * is taken to cost |λQ·Δ| + Δ²·Σ κ, summed over the branches to the source. That knows nothing of the limits, so in the
 * periods that are `held` a bank takes its nearest step.
 */
export function withSteadyBanks(
  switching: Switching,
  solution: Solution,
  multipliers: Multipliers[],
  leastGain: number,
  held: ReadonlySet<number>,
): Switching {
  const { program, value, point } = solution;
  const { envelope, owners, tree, leastLossPrice } = point.opf;
  const bankKvar = withWholeBanks(switching, solution, Math.round).bankKvar?.map((nearest, i) => {
    const { stepKvar: step, range } = envelope.devices[i];
    if (!nearest || !step || !range) return undefined;
    const settings = [...new Set(nearest)];
    const costs = multipliers.map(({ kvar: price, current }, t) => {
      let [curvature, impedance] = [0, 0];
      for (let node = owners[i].node; node > 0; node = tree.parent[node]) {
        curvature += Math.abs(current[node]);
        impedance += tree.r[node] + Math.abs(tree.x[node]);
      }
      const worth = curvature > NOISE_SHARE * leastLossPrice * impedance ? 1 : 0;
      const atKvar = value[program.find(t, owners[i], 'kvar')];
      return settings.map((kvar) => {
        if (kvar !== nearest[t] && (held.has(t) || kvar < range.minKvar[t] || kvar > range.maxKvar[t])) return Infinity;
        const change = Math.abs(kvar - atKvar);
        const perKvar = worth * (Math.abs(price[owners[i].node]) + change * curvature);
        return change * (perKvar + (DISTANCE_SHARE * leastGain) / step);
      });
    });
    return steadiest(costs, leastGain).map((k) => settings[k]);
  });
  return { ...switching, bankKvar };
}

/** A dynamic programme: the cheapest choice in each period, if every change of choice has a cost. */
function steadiest(costs: number[][], costPerSwitch: number): number[] {
  const ahead = [...costs];
  for (let t = costs.length - 2; t >= 0; t--) {
    const switched = Math.min(...ahead[t + 1]) + costPerSwitch;
    ahead[t] = costs[t].map((cost, k) => cost + Math.min(ahead[t + 1][k], switched));
  }
  let choice = -1;
  return ahead.map((own) => {
    const least = Math.min(...own);
    if (choice < 0 || own[choice] > least + costPerSwitch) choice = own.indexOf(least);
    return choice;
  });
}
