import { roundTo, sum } from '../../common/numbers.ts';
import { text, type Text } from '../../common/text.ts';
import { because, clause, figure, isAbove, type PlanFacts } from '../../dispatch/explain/facts.ts';
import type { Need } from './needs.ts';
import type { ShiftableLoad } from './schema.ts';
import { nameOf } from './windows.ts';

const NOTICED_KWH = 0.05;
const OUTSIDE = text('Draws nothing outside its windows', '不在用电时段内，不用电');

export function shiftingReason(facts: PlanFacts, load: ShiftableLoad, need: Need | undefined, t: number): Text {
  const drawnKw = -facts.schedule.periods[t].devices[load.id].kw;
  const isDrawing = drawnKw > 1e-3 * load.maxKw;
  if (!need && !drawnKw) return OUTSIDE;
  const action = isDrawing
    ? text(`Draws ${figure(drawnKw)} kW`, `用电 ${figure(drawnKw)} kW`)
    : text('Waits', '暂不用电');
  if (!need) return clause(action, facts.fixed(t, load.id, 'kw') ?? facts.otherwise(t));
  const why =
    facts.fixed(t, load.id, 'kw') ??
    whyNoChoice(facts, need) ??
    (isDrawing && drawnKw < 0.999 * load.maxKw ? noMoreForPeak(facts, t) : undefined) ??
    whyHeldBack(facts, load, need, t) ??
    whyByPrice(facts, load, need, t, isDrawing) ??
    whyOtherwise(facts, load, t, drawnKw);
  const [said, more] = [clause(action, why), acrossMidnight(facts, need)];
  return more ? text(`${said.en}; ${more.en}`, `${said.zh}；${more.zh}`) : said;
}

function noMoreForPeak(facts: PlanFacts, t: number): Text | undefined {
  const why = facts.holdingPeak(t);
  return why && text(`and no more, ${why.en}`, `不再增加，${why.zh}`);
}

/** A draw that is held below the rating gives way to a limit, as more generation would. */
const whyOtherwise = (facts: PlanFacts, { maxKw }: ShiftableLoad, t: number, drawnKw: number): Text =>
  (drawnKw < 0.999 * maxKw ? facts.easing(t, 1) : undefined) ?? facts.otherwise(t, drawnKw ? -1 : 0);

function whyNoChoice({ problem }: PlanFacts, { window, slots, dueKwh, targetKwh }: Need): Text | undefined {
  const name = nameOf(window);
  const mostKwh = (sum(slots.map(({ mostKw }) => mostKw)) * problem.horizon.stepMinutes) / 60;
  if (dueKwh < NOTICED_KWH)
    return text(`because its window ${name} needs no more energy`, `因为 ${name} 时段已无需再用电`);
  if (targetKwh < NOTICED_KWH)
    return text(
      'because the later hours of its window are cheaper or have more room',
      '因为该时段后段电价更低或裕度更大',
    );
  if (targetKwh > mostKwh - NOTICED_KWH)
    return text(`because its window ${name} needs all of these hours`, `因为 ${name} 时段需要用满这段时间`);
  return undefined;
}

/** It has room in this period, and draws in one whose tariff is no lower. */
function whyHeldBack(facts: PlanFacts, { id, maxKw }: ShiftableLoad, { slots }: Need, t: number): Text | undefined {
  const { periods } = facts.schedule;
  const isShifted = slots.some(
    ({ t: other }) =>
      other !== t && periods[other].devices[id].kw < 0 && periods[other].pricePerKwh >= periods[t].pricePerKwh,
  );
  return isShifted && -periods[t].devices[id].kw < 0.999 * maxKw ? facts.holdingPeak(t) : undefined;
}

/** Set against the dearest period of the window in which it draws, or the cheapest in which it could draw more. */
function whyByPrice(
  facts: PlanFacts,
  load: ShiftableLoad,
  need: Need,
  t: number,
  isDrawing: boolean,
): Text | undefined {
  const price = facts.priceAt(t, load.bus);
  if (price === undefined) return undefined;
  const others = need.slots.flatMap(({ t: other, leastKw, mostKw }) => {
    const drawnKw = -facts.schedule.periods[other].devices[load.id].kw;
    const otherPrice = facts.priceAt(other, load.bus);
    const couldSwap = isDrawing ? drawnKw < 0.999 * mostKw : drawnKw > 1e-3 * mostKw;
    return other !== t && leastKw < mostKw && couldSwap && otherPrice !== undefined ? [otherPrice] : [];
  });
  if (isDrawing ? others.some((other) => isAbove(price, other)) : others.some((other) => isAbove(other, price)))
    return undefined;
  const [worth, name] = [facts.worth(t, load.bus, price), nameOf(need.window)];
  if (isDrawing)
    return because(
      worth,
      `, and no period with room in its window ${name} is cheaper`,
      `，且 ${name} 时段内没有更便宜且尚有余量的时间`,
    );
  if (!others.length) return undefined;
  const dearest = roundTo(Math.max(...others), 3);
  return because(
    worth,
    `, and its window ${name} is served at ${dearest} or less`,
    `，而 ${name} 时段的电量可按不高于 ${dearest} 的价值用完`,
  );
}

function acrossMidnight({ problem }: PlanFacts, { dueKwh, targetKwh, laterKwh, isEvening }: Need): Text | undefined {
  const leftKwh = Math.min(dueKwh - targetKwh, laterKwh);
  if (!isEvening || leftKwh < NOTICED_KWH || problem.end) return undefined;
  return text(`${figure(leftKwh)} kWh are left for after midnight`, `其余 ${figure(leftKwh)} kWh 留待零点以后`);
}
