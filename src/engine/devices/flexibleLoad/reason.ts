import { roundTo } from '../../common/numbers.ts';
import { text, type Text } from '../../common/text.ts';
import { because, clause, figure, isAbove, type PlanFacts } from '../../dispatch/explain/facts.ts';
import type { FlexibleLoad } from './schema.ts';

export function sheddingReason(
  facts: PlanFacts,
  { id, bus, maxKw, compensationPerKwh }: FlexibleLoad,
  t: number,
): Text {
  const { kw, kvar, availableKw = 0 } = facts.schedule.periods[t].devices[id];
  if (availableKw === 0) return text('Has no load to shed', '没有可中断的负荷');
  const isShedding = kw > 1e-3 * maxKw;
  const action = isShedding ? text(`Sheds ${figure(kw)} kW`, `中断 ${figure(kw)} kW`) : text('Sheds nothing', '不中断');
  const fixed = facts.fixed(t, id, 'kw');
  if (fixed) return clause(action, fixed);
  const forPeak = isShedding && compensationPerKwh > facts.problem.horizon.pricePerKwh[t] && facts.holdingPeak(t);
  if (forPeak) return clause(action, forPeak);
  const price = facts.priceAt(t, bus);
  if (price === undefined) return clause(action, facts.otherwise(t, Number(isShedding)));
  const [worth, paid] = [facts.worth(t, bus, price), roundTo(compensationPerKwh, 3)];
  if (!isShedding && !isAbove(price, compensationPerKwh))
    return clause(
      action,
      because(worth, `, too little to pay its compensation of ${paid}`, `，不足以支付 ${paid} 的补偿`),
    );
  if (isShedding && price >= compensationPerKwh)
    return clause(action, because(worth, `, which covers its compensation of ${paid}`, `，足以支付 ${paid} 的补偿`));
  if (isShedding && !isAbove(compensationPerKwh, price + facts.reactivePriceAt(t, bus) * (kvar / kw)))
    return clause(
      action,
      because(
        worth,
        `, which with the reactive load shed covers its compensation of ${paid}`,
        `，加上随之中断的无功负荷，足以支付 ${paid} 的补偿`,
      ),
    );
  return clause(action, facts.otherwise(t, Number(isShedding)));
}
