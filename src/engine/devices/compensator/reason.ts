import { text, type Text } from '../../common/text.ts';
import { switchesOf, type BankRules } from '../../dispatch/bankPath.ts';
import type { PlanFacts } from '../../dispatch/explain/facts.ts';

/** Undefined in a period in which the bank takes a new setting. */
export function whyBankStays(facts: PlanFacts, id: string, bank: BankRules, t: number): Text | undefined {
  const kvars = facts.schedule.periods.map(({ devices }) => devices[id].kvar);
  if (kvars[t] !== (kvars[t - 1] ?? bank.wasKvar)) return undefined;
  if (switchesOf(kvars.slice(0, t), bank) >= bank.switchesLeft)
    return text('because it has no switches left for the day', '因为当天的投切次数已用完');
  if (switchesOf(kvars, bank) >= bank.switchesLeft)
    return text('to keep its remaining switches for later in the day', '以便把剩余的投切次数留待稍后使用');
  return bank.costPerSwitch
    ? text('because no switch now would repay its cost', '因为此时投切不足以抵偿其费用')
    : undefined;
}
