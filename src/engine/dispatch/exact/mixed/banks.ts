import { clamp } from '../../../common/numbers.ts';
import { cheapestSettings, NO_BANK_RULES, switchesOf, type BankRules } from '../../bankPath.ts';
import type { Multipliers } from '../multipliers.ts';
import type { Switching } from '../program/choices.ts';
import type { Solution } from '../solution.ts';

type Rounding = (steps: number) => number;

/** By device: a bank's whole steps, from where a solution has it, whatever its switches. */
const roundedBanks = ({ program, value, point: { opf } }: Solution, round: Rounding): (number[] | undefined)[] =>
  opf.envelope.devices.map(({ stepKvar: step, range }, i) => {
    if (!step || !range) return undefined;
    const kvarAt = (t: number): number => value[program.find(t, opf.owners[i], 'kvar')];
    return range.minKvar.map((min, t) => clamp(step * round(kvarAt(t) / step) + 0, min, range.maxKvar[t]));
  });

/** How much more it weighs to leave a bank on the side of its solution that the rounding was to avoid. */
const WRONG_SIDE = 100;

/** The switching with each bank at a whole step, as near to where a solution has it as its switches allow. */
export function withWholeBanks(switching: Switching, solution: Solution, round: Rounding): Switching {
  const lean = round(0.25) + round(0.75) - 1;
  const bankKvar = roundedBanks(solution, round).map((wanted, i) => {
    const { bank, range, stepKvar } = solution.point.opf.envelope.devices[i];
    if (!wanted || !bank || !range || !stepKvar || switchesOf(wanted, bank) <= bank.switchesLeft) return wanted;
    const settings = settingsAround(wanted, stepKvar, bank);
    const costs = wanted.map((own, t) =>
      settings.map((kvar) => {
        if (kvar < range.minKvar[t] || kvar > range.maxKvar[t]) return Infinity;
        return (kvar - own) ** 2 * (lean * (kvar - own) < 0 ? WRONG_SIDE : 1);
      }),
    );
    return cheapestSettings(settings, costs, { ...bank, costPerSwitch: 0 }, 0);
  });
  return { ...switching, bankKvar };
}

/** A bank that must switch less is best held between the settings that it would take, or where it already stands. */
function settingsAround(wanted: number[], step: number, { wasKvar = wanted[0] }: BankRules): number[] {
  const sorted = [...new Set([...wanted, wasKvar])].sort((a, b) => a - b);
  const between = sorted.slice(1).map((kvar, k) => step * Math.round((kvar + sorted[k]) / 2 / step) + 0);
  return [...new Set([...sorted, ...between])];
}

/** Among settings that cost the same, a step away from the solution's weighs this share of a switch. */
const DISTANCE_SHARE = 1e-4;

/** Multipliers under this share of the price that only steers losses are the iteration's noise. */
const NOISE_SHARE = 0.1;

/**
 * Each bank at whole steps, switched only where that gains `leastGain`. Setting a bank Δ away from the solution's kvar
 * is taken to cost |λQ·Δ| + Δ²·Σ κ, summed over the branches to the source. That knows nothing of the limits, so in the
 * periods that are `held` a bank takes its nearest step, if its switches allow.
 */
export function withSteadyBanks(
  switching: Switching,
  solution: Solution,
  multipliers: Multipliers[],
  leastGain: number,
  held: ReadonlySet<number>,
): Switching {
  const { program, value, point } = solution;
  const { envelope, owners, tree, leastLossPrice, violationPrice } = point.opf;
  const bankKvar = roundedBanks(solution, Math.round).map((nearest, i) => {
    const { stepKvar: step, range, bank } = envelope.devices[i];
    if (!nearest || !step || !range) return undefined;
    const settings = bank ? settingsAround(nearest, step, bank) : [...new Set(nearest)];
    const costs = multipliers.map(({ kvar: price, current }, t) => {
      let [curvature, impedance] = [0, 0];
      for (let node = owners[i].node; node > 0; node = tree.parent[node]) {
        curvature += Math.abs(current[node]);
        impedance += tree.r[node] + Math.abs(tree.x[node]);
      }
      const worth = curvature > NOISE_SHARE * leastLossPrice * impedance ? 1 : 0;
      const atKvar = value[program.find(t, owners[i], 'kvar')];
      return settings.map((kvar) => {
        if (kvar < range.minKvar[t] || kvar > range.maxKvar[t]) return Infinity;
        if (kvar !== nearest[t] && held.has(t)) return violationPrice * Math.abs(kvar - nearest[t]);
        const change = Math.abs(kvar - atKvar);
        const perKvar = worth * (Math.abs(price[owners[i].node]) + change * curvature);
        return change * (perKvar + (DISTANCE_SHARE * leastGain) / step);
      });
    });
    return cheapestSettings(settings, costs, bank ?? NO_BANK_RULES, leastGain);
  });
  return { ...switching, bankKvar };
}
