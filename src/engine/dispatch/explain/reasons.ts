import { literal, text, type Text } from '../../common/text.ts';
import { isAtPowerFactorLimit } from '../../devices/capability.ts';
import { tapReason } from '../../devices/tapChanger/reason.ts';
import type { Dispatched, Envelope } from '../envelope.ts';
import type { Problem } from '../problem.ts';
import type { Schedule } from '../schedule.ts';
import { clause, figure, PlanFacts } from './facts.ts';

const IDLE_KVAR = 0.05;
const OUT_OF_SERVICE = text('Is out of service', '已退出');
const NOT_COUNTED = text('Is not counted on', '不计入计划');
const AT_POWER_FACTOR = text(', at its power-factor limit,', '（已达功率因数限值）');

const sentence = ({ en, zh }: Text): Text => text(`${en}.`, `${zh}。`);

/** Writes into each period one sentence for each device, and one for the tap, from the plan's prices and limits. */
export function addReasons(problem: Problem, envelope: Envelope, schedule: Schedule): void {
  const facts = new PlanFacts(problem, schedule);
  schedule.periods.forEach((period, t) => {
    for (const device of envelope.devices) {
      const whyOut = facts.fixed(t, device.id, 'out');
      const out = whyOut && problem.found?.devices[device.id] ? clause(NOT_COUNTED, whyOut) : OUT_OF_SERVICE;
      period.devices[device.id].reason = sentence(whyOut ? out : reasonOf(device, facts, t));
    }
    if (problem.site.grid.tapChanger) period.tapReason = sentence(tapReason(facts, envelope.tap, t));
  });
}

function reasonOf(device: Dispatched, facts: PlanFacts, t: number): Text {
  const { hasKw, hasKvar, explain } = device;
  const reactive = hasKvar ? reactiveClause(facts, t, device) : undefined;
  if (reactive && !hasKw) return reactive;
  const active = explain(facts, t);
  return reactive ? text(`${active.en}; ${reactive.en}`, `${active.zh}；${reactive.zh}`) : active;
}

/** Why a device pushes the voltage up (1) or down (−1). */
function whyReactive(facts: PlanFacts, t: number, direction: number): Text {
  if (facts.isBurning[t])
    return text('to burn in the lines what the limits cannot take', '以便在线路上消耗限值所不能承受的功率');
  const easing = facts.easing(t, direction, direction > 0 ? ['minVoltage', 'branch'] : ['maxVoltage']);
  if (easing) return easing;
  return facts.problem.site.voltageWeightKwPerPu
    ? text('for the least loss and voltage deviation', '以使网损和电压偏差最小')
    : text('for the least loss', '以使网损最小');
}

function reactiveClause(facts: PlanFacts, t: number, { id, hasKw, disc, whyKvar }: Dispatched): Text | undefined {
  const isFirst = !hasKw;
  const { kw, kvar } = facts.schedule.periods[t].devices[id];
  if (Math.abs(kvar) < IDLE_KVAR) return undefined;
  const shown = figure(kvar);
  const isAtLimit = disc && isAtPowerFactorLimit(disc, kw, kvar, IDLE_KVAR);
  const { en, zh } = isAtLimit ? AT_POWER_FACTOR : literal('');
  const action =
    kvar > 0
      ? text(`${isFirst ? 'Supplies' : 'it supplies'} ${shown} kvar${en}`, `发出 ${shown} kvar 无功${zh}`)
      : text(`${isFirst ? 'Absorbs' : 'it absorbs'} ${shown} kvar${en}`, `吸收 ${shown} kvar 无功${zh}`);
  return clause(action, facts.fixed(t, id, 'kvar') ?? whyKvar?.(facts, t) ?? whyReactive(facts, t, kvar));
}
