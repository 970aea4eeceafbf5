/** What joins a capacitor bank's periods. */
export interface BankRules {
  /** Its setting just before the horizon. Left out, the first period's is free. */
  wasKvar?: number;
  switchesLeft: number;
  costPerSwitch: number;
  /** By period: a change of setting is forced on it by an outage, and is no switch. */
  isFree: boolean[];
}

export const NO_BANK_RULES: BankRules = { switchesLeft: Infinity, costPerSwitch: 0, isFree: [] };

export const switchesOf = (kvars: number[], { wasKvar = kvars[0], isFree }: BankRules): number =>
  kvars.filter((kvar, t) => !isFree[t] && kvar !== (kvars[t - 1] ?? wasKvar)).length;

export const switchCostOf = (kvars: number[], rules: BankRules | undefined): number =>
  rules ? rules.costPerSwitch * switchesOf(kvars, rules) : 0;

/**
 * A dynamic programme over the setting and the switches left: the cheapest lawful settings, for given costs by period
 * and setting. A switch must also gain `leastGain`. Of two paths that cost the same, it takes the one that stays put.
 */
export function cheapestSettings(settings: number[], costs: number[][], rules: BankRules, leastGain: number): number[] {
  const used = rules.switchesLeft < costs.length ? 1 : 0;
  const budgets = Array.from({ length: used ? rules.switchesLeft + 1 : 1 }, (_, left) => left);
  /** By period, switches left and setting: the least cost of that period and all later ones. */
  const ahead: number[][][] = [];
  const afterSwitch = (t: number, left: number, isFree: boolean): [left: number, costs: number[]] => {
    if (isFree) return [left, ahead[t][left]];
    return [left - used, ahead[t][left - used]?.map((cost) => cost + rules.costPerSwitch + leastGain) ?? []];
  };
  for (let t = costs.length - 1; t >= 0; t--)
    ahead[t] = budgets.map((left) => {
      if (!ahead[t + 1]) return costs[t];
      const switched = Math.min(...afterSwitch(t + 1, left, rules.isFree[t + 1])[1]);
      return costs[t].map((cost, k) => cost + Math.min(ahead[t + 1][left][k], switched));
    });

  let [kvar, left] = [rules.wasKvar, budgets.length - 1];
  return ahead.map((own, t) => {
    const [leftAfter, switched] = afterSwitch(t, left, kvar === undefined || rules.isFree[t]);
    const least = Math.min(...switched);
    if (kvar === undefined || (own[left][settings.indexOf(kvar)] ?? Infinity) > least)
      [kvar, left] = [settings[switched.indexOf(least)], leftAfter];
    return kvar;
  });
}
