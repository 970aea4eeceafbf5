import { roundTo, sum } from '../../common/numbers.ts';
import { text, type Text } from '../../common/text.ts';
import type { Compensator, FlexibleLoad } from '../../site/schema.ts';
import type { Envelope } from '../envelope.ts';
import type { Problem } from '../problem.ts';
import type { Schedule } from '../schedule.ts';
import { batteryReason } from './batteryReason.ts';
import { generatorReason } from './generatorReason.ts';
import { because, clause, figure, isAbove, Situation } from './situation.ts';

const IDLE_KVAR = 0.05;
const OUT_OF_SERVICE = text('Is out of service.', '已退出运行。');

const sentence = ({ en, zh }: Text): Text => text(`${en}.`, `${zh}。`);

/** Writes into each period one sentence for each device, and one for the tap, from the plan's prices and limits. */
export function addReasons(problem: Problem, envelope: Envelope, schedule: Schedule): void {
  const { generators, storage, flexibleLoads, compensators, grid } = problem.site;
  const situation = new Situation(problem, schedule);
  const explain = (id: string, reasonAt: (t: number) => Text): void =>
    schedule.periods.forEach(({ devices }, t) => {
      devices[id].reason = situation.fixed(t, id, 'out') ? OUT_OF_SERVICE : sentence(reasonAt(t));
    });

  generators.forEach((generator, i) => {
    const unit = { situation, generator, limits: envelope.generators[i] };
    explain(generator.id, (t) => withReactive(generatorReason(unit, t), situation, t, generator.id));
  });
  storage.forEach((battery, i) => {
    const store = { situation, battery, limits: envelope.storage[i] };
    explain(battery.id, (t) => withReactive(batteryReason(store, t), situation, t, battery.id));
  });
  for (const load of flexibleLoads) explain(load.id, (t) => sheddingReason(situation, load, t));
  for (const compensator of compensators) explain(compensator.id, (t) => compensatorReason(situation, compensator, t));
  if (grid.tapChanger)
    schedule.periods.forEach((period, t) => (period.tapReason = sentence(tapReason(situation, envelope.tap, t))));
}

/** Why a device pushes the voltage up (1) or down (−1). */
function whyReactive(situation: Situation, t: number, direction: number): Text {
  const easing = situation.easing(t, direction, direction > 0 ? ['minVoltage', 'branch'] : ['maxVoltage']);
  if (easing) return easing;
  return situation.problem.site.voltageWeightKwPerPu
    ? text('for the least loss and voltage deviation', '以使网损和电压偏差最小')
    : text('for the least loss', '以使网损最小');
}

function reactiveClause(situation: Situation, t: number, id: string, isFirst: boolean): Text | undefined {
  const { kvar } = situation.schedule.periods[t].devices[id];
  if (Math.abs(kvar) < IDLE_KVAR) return undefined;
  const shown = figure(kvar);
  const action =
    kvar > 0
      ? text(`${isFirst ? 'Supplies' : 'it supplies'} ${shown} kvar`, `发出 ${shown} kvar 无功`)
      : text(`${isFirst ? 'Absorbs' : 'it absorbs'} ${shown} kvar`, `吸收 ${shown} kvar 无功`);
  return clause(action, situation.fixed(t, id, 'kvar') ?? whyReactive(situation, t, kvar));
}

function withReactive(active: Text, situation: Situation, t: number, id: string): Text {
  const reactive = reactiveClause(situation, t, id, false);
  return reactive ? text(`${active.en}; ${reactive.en}`, `${active.zh}；${reactive.zh}`) : active;
}

function compensatorReason(situation: Situation, { id, kind }: Compensator, t: number): Text {
  const working = reactiveClause(situation, t, id, true);
  if (working) return working;
  const action = kind === 'capacitor' ? text('Is switched out', '未投入') : text('Is idle', '待机');
  return clause(
    action,
    situation.fixed(t, id, 'kvar') ??
      text('because more reactive power here would not help', '因为在此处增加无功没有益处'),
  );
}

function sheddingReason(situation: Situation, { id, bus, maxKw, compensationPerKwh }: FlexibleLoad, t: number): Text {
  const { kw, kvar, availableKw = 0 } = situation.schedule.periods[t].devices[id];
  if (availableKw === 0) return text('Has no load to shed', '没有可削减的负荷');
  const isShedding = kw > 1e-3 * maxKw;
  const action = isShedding ? text(`Sheds ${figure(kw)} kW`, `削减 ${figure(kw)} kW`) : text('Sheds nothing', '不削减');
  const fixed = situation.fixed(t, id, 'kw');
  if (fixed) return clause(action, fixed);
  const price = situation.priceAt(t, bus);
  if (price === undefined) return clause(action, situation.otherwise(t, Number(isShedding)));
  const [worth, paid] = [situation.worth(t, bus, price), roundTo(compensationPerKwh, 3)];
  if (!isShedding && !isAbove(price, compensationPerKwh))
    return clause(
      action,
      because(worth, `, too little to pay its compensation of ${paid}`, `，不足以支付 ${paid} 的补偿`),
    );
  if (isShedding && price >= compensationPerKwh)
    return clause(action, because(worth, `, which covers its compensation of ${paid}`, `，足以支付 ${paid} 的补偿`));
  if (isShedding && !isAbove(compensationPerKwh, price + situation.reactivePriceAt(t, bus) * (kvar / kw)))
    return clause(
      action,
      because(
        worth,
        `, which with the reactive load shed covers its compensation of ${paid}`,
        `，加上随之削减的无功，足以支付 ${paid} 的补偿`,
      ),
    );
  return clause(action, situation.otherwise(t, Number(isShedding)));
}

function tapReason(situation: Situation, limits: Envelope['tap'], t: number): Text {
  const taps = [limits.start, ...situation.schedule.periods.slice(0, t + 1).map(({ tap }) => tap)];
  const tap = taps[t + 1];
  const step = tap - taps[t];
  const action = step ? text(`Moves to ${tap}`, `调至 ${tap} 档`) : text(`Stays at ${tap}`, `保持 ${tap} 档`);
  const movesLeft = limits.movesLeft - sum(taps.slice(1).map((next, before) => Math.abs(next - taps[before])));
  return clause(
    action,
    situation.fixed(t) ?? (step ? whyTapMoves(situation, t, step) : whyTapStays(situation, t, movesLeft)),
  );
}

function whyTapMoves(situation: Situation, t: number, step: number): Text {
  return (
    situation.easing(t, step, [step > 0 ? 'minVoltage' : 'maxVoltage']) ??
    (step > 0
      ? text('for less loss and more room above the lower voltage limit', '以降低网损并远离电压下限')
      : text('for more room below the upper voltage limit', '以远离电压上限'))
  );
}

function whyTapStays(situation: Situation, t: number, movesLeft: number): Text {
  if (movesLeft === 0) return text('because it has no moves left for the day', '因为当天的调档次数已用完');
  if (situation.isBroken[t] || situation.schedule.solver === 'bat') return situation.otherwise(t);
  return text('because no move now would repay its cost', '因为此时调档不足以抵偿其费用');
}
