import type { BankRules } from '../../bankPath.ts';
import { term, type Term } from '../program/program.ts';
import type { Levels } from './levels.ts';
import type { Milp } from './milp.ts';

/**
 * Counts and prices a bank's switches in the master problem. With y the indicator of one setting, which is the
 * difference of two of its steps, a period's switch s obeys
 *
 *   s ≥ Σ settings max(0, y − y of the period before),   Σ s ≤ the switches left
 */
export function addBankSwitches(milp: Milp, levels: Levels[], rules: BankRules): void {
  const switches = levels.flatMap((now, t) => {
    if (rules.isFree[t] || (!t && rules.wasKvar === undefined)) return [];
    return now.values.map((kvar): Term => {
      const isThere = (value: number | undefined): number => Number(Math.abs((value ?? NaN) - kvar) < 1e-6);
      const after = now.express(isThere);
      const before = levels[t - 1]?.express(isThere) ?? { constant: isThere(rules.wasKvar), terms: [] };
      const arrival = milp.addColumn(0, 1, rules.costPerSwitch);
      const terms = [term(1, arrival), ...before.terms, ...after.terms.map(([column, value]) => term(-value, column))];
      milp.addRow(terms, after.constant - before.constant, Infinity);
      return term(1, arrival);
    });
  });
  if (rules.switchesLeft < levels.length) milp.addRow(switches, -Infinity, rules.switchesLeft);
}
