import { sum } from '../../common/numbers.ts';
import { text, type Text } from '../../common/text.ts';
import { clause, type PlanFacts } from '../../dispatch/explain/facts.ts';
import type { TapLimits } from './limits.ts';

export function tapReason(facts: PlanFacts, limits: TapLimits, t: number): Text {
  const taps = [limits.start, ...facts.schedule.periods.slice(0, t + 1).map(({ tap }) => tap)];
  const tap = taps[t + 1];
  const step = tap - taps[t];
  const action = step ? text(`Moves to ${tap}`, `调至 ${tap} 档`) : text(`Stays at ${tap}`, `保持 ${tap} 档`);
  const movesLeft = limits.movesLeft - sum(taps.slice(1).map((next, before) => Math.abs(next - taps[before])));
  return clause(
    action,
    facts.fixed(t) ?? (step ? whyTapMoves(facts, t, step) : whyTapStays(facts, t, movesLeft, limits.costPerMove)),
  );
}

function whyTapMoves(facts: PlanFacts, t: number, step: number): Text {
  return (
    facts.easing(t, step, [step > 0 ? 'minVoltage' : 'maxVoltage']) ??
    (step > 0
      ? text('for less loss and more room above the lower voltage limit', '以降低网损并远离电压下限')
      : text('for more room below the upper voltage limit', '以远离电压上限'))
  );
}

function whyTapStays(facts: PlanFacts, t: number, movesLeft: number, costPerMove: number): Text {
  if (movesLeft === 0) return text('because it has no moves left for the day', '因为当天的调档次数已用完');
  if (facts.isBroken[t] || facts.schedule.solver === 'bat') return facts.otherwise(t);
  if (!costPerMove) return text('because no move now would gain anything', '因为此时调档没有收益');
  return text('because no move now would repay its cost', '因为此时调档不足以抵偿其费用');
}
