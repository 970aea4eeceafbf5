import { roundTo } from '../../common/numbers.ts';
import { text, type Text } from '../../common/text.ts';
import { because, clause, figure, isAbove, type PlanFacts } from '../../dispatch/explain/facts.ts';
import { earnedPerKwh } from '../../site/tariff.ts';
import { isAtPowerFactorLimit } from '../capability.ts';
import type { GeneratorLimits } from './limits.ts';
import { capabilityOf, netCostOf } from './model.ts';
import type { Generator } from './schema.ts';

const SOURCE = { pv: text('sun', '光照'), wind: text('wind', '风力'), dispatchable: text('capacity', '可用功率') };

interface UnitFacts {
  facts: PlanFacts;
  generator: Generator;
  limits: GeneratorLimits;
}

const slackKwOf = ({ ratedKw }: Generator): number => 1e-3 * ratedKw;

export function generatorReason(unit: UnitFacts, t: number): Text {
  const { facts, generator, limits } = unit;
  const { kw, on = true } = facts.schedule.periods[t].devices[generator.id];
  const source = SOURCE[generator.kind];
  if (!on) return clause(text('Stays off', '停机'), whyOff(unit, t));
  if (limits.availableKw[t] < 0.005) return text(`Has no ${source.en} to give power`, `无${source.zh}，不发有功`);
  const [given, available] = [figure(kw), figure(limits.availableKw[t])];
  const action =
    kw >= limits.availableKw[t] - slackKwOf(generator)
      ? text(`Gives all its ${given} kW`, `满发 ${given} kW`)
      : generator.kind === 'dispatchable'
        ? text(`Gives ${given} of ${available} kW`, `出力 ${given} kW（可用 ${available} kW）`)
        : text(`Is curtailed to ${given} of ${available} kW`, `限发至 ${given} kW（可用 ${available} kW）`);
  return clause(action, facts.fixed(t, generator.id, 'kw') ?? whyOutput(unit, t));
}

function againstCost({ facts, generator }: UnitFacts, t: number, price: number, en = '', zh = ''): Text {
  const cost = netCostOf(generator);
  const side = isAbove(price, cost)
    ? text('more than', '高于')
    : isAbove(cost, price)
      ? text('less than', '低于')
      : text('about', '约等于');
  const [name, shown] = [
    generator.subsidyPerKwh ? text('cost after subsidy', '扣除补贴后的成本') : text('cost', '成本'),
    roundTo(cost, 3),
  ];
  const worth = facts.worth(t, generator.bus, price);
  return text(
    `${worth.en}, ${side.en} its ${name.en} of ${shown}${en}`,
    `${worth.zh}，${side.zh}其${name.zh} ${shown}${zh}`,
  );
}

function whyOff(unit: UnitFacts, t: number): Text {
  const { facts, generator, limits } = unit;
  const { id, bus, kind, commitment } = generator;
  if (limits.availableKw[t] < Math.max(commitment?.minKw ?? 0, 0.005))
    return text(`because there is too little ${SOURCE[kind].en} to run on`, `因为${SOURCE[kind].zh}不足以运行`);
  const fixed = facts.fixed(t, id, 'on') ?? facts.fixed(t, id, 'kw');
  if (fixed) return fixed;
  const price = facts.priceAt(t, bus);
  if (price !== undefined && !isAbove(price, netCostOf(generator))) return because(againstCost(unit, t, price));
  if (heldHoursBefore(unit, t, false) < (commitment?.minDownHours ?? 0))
    return text('to complete its minimum down time', '以满足最小停机时间');
  if (price === undefined || facts.schedule.solver === 'bat') return facts.otherwise(t);
  return because(
    againstCost(unit, t, price, ', but not by enough to pay for a run', '，但差价不足以抵偿启动运行的费用'),
  );
}

function whyOutput(unit: UnitFacts, t: number): Text {
  const { facts, generator, limits } = unit;
  const { kw, kvar } = facts.schedule.periods[t].devices[generator.id];
  const price = facts.priceAt(t, generator.bus);
  const slackKw = slackKwOf(generator);
  const isHeldBack = generator.kind !== 'dispatchable' && kw < limits.maxKw[t] - slackKw;
  const tariff = facts.problem.horizon.pricePerKwh[t];
  const unpaid = isHeldBack && tariff > 0 ? whyNotExported(unit, t) : undefined;
  if (unpaid) return unpaid;
  const forPeak = kw > limits.minKw[t] + slackKw && netCostOf(generator) > tariff && facts.holdingPeak(t);
  if (forPeak) return forPeak;
  if (price === undefined && kw <= slackKw && tariff <= 0 && isAbove(netCostOf(generator), tariff))
    return text('because power from the grid costs less', '因为购电更便宜');
  if (price === undefined) return facts.otherwise(t, isHeldBack || kw <= slackKw ? -1 : 1);
  const cost = netCostOf(generator);
  const wants = isAbove(price, cost) ? 1 : isAbove(cost, price) ? -1 : 0;
  const isAtMost = kw >= limits.maxKw[t] - slackKw;
  const isAtLeast = kw <= limits.minKw[t] + slackKw;
  if (wants === 0 || (wants > 0 && isAtMost) || (wants < 0 && kw <= slackKw))
    return because(againstCost(unit, t, price));
  const capability = capabilityOf(generator);
  const isForKvar = Math.abs(kvar) > slackKw && isAtPowerFactorLimit(capability, kw, kvar, 0.1 * slackKw);
  if (wants < 0 && isForKvar && kw > (generator.commitment?.minKw ?? 0) + slackKw && !isRampBound(unit, t, wants))
    return text('so that its power factor allows its reactive power', '以便在功率因数限值内提供所需的无功');
  if (wants < 0 && isAtLeast) return facts.fixed(t, generator.id, 'on') ?? whyKeptOn(unit, t);
  if (isRampBound(unit, t, wants))
    return wants > 0
      ? text('because its ramp rates allow no more', '因为爬坡速率不允许更高')
      : text('because its ramp rates allow no less', '因为爬坡速率不允许更低');
  const { centreKvar, radiusKva } = capability;
  if (wants > 0 && Math.hypot(kw, kvar - centreKvar) >= radiusKva - slackKw)
    return text('to leave room for reactive power, which is worth more here', '以便为更有价值的无功留出容量');
  if (wants > 0 && facts.pressures[t].some(({ kind }) => kind === 'reserve'))
    return text('to keep the rest as reserve', '以便将余量留作备用');
  return facts.otherwise(t);
}

/** Where the feeder is held at no export, power's worth is the unit's own cost, which would explain nothing. */
function whyNotExported({ facts, generator }: UnitFacts, t: number): Text | undefined {
  const { grid, currency } = facts.problem.site;
  const period = facts.schedule.periods[t];
  const earned = earnedPerKwh(grid, period);
  const isAtZero = grid.maxExportKw > 0 && Math.abs(period.gridKw) <= slackKwOf(generator);
  if (!isAtZero || earned >= 0 || !isAbove(netCostOf(generator), earned)) return undefined;
  const money = `${roundTo(earned, 3)} ${currency}/kWh`;
  return text(`because more would be exported at a price of ${money}`, `因为多发的电量将按 ${money} 的电价上网`);
}

function whyKeptOn(unit: UnitFacts, t: number): Text {
  const { facts, generator } = unit;
  if (heldHoursBefore(unit, t, true) < (generator.commitment?.minUpHours ?? 0))
    return text('as its minimum, to complete its minimum up time', '即其最小出力，以满足最小运行时间');
  if (facts.schedule.solver === 'bat') return facts.otherwise(t);
  return text(
    'as its minimum, because stopping would cost more in restarts, reserve or voltage support than it saves',
    '即其最小出力，因为停机在再启动、备用或电压支撑上的代价大于节省',
  );
}

/** How long the unit had been on, or off, when the period began. */
function heldHoursBefore({ facts, generator, limits }: UnitFacts, t: number, on: boolean): number {
  const { periods, stepMinutes } = facts.schedule;
  let first = t;
  while (first > 0 && periods[first - 1].devices[generator.id].on === on) first--;
  const earlierHours = first === 0 && limits.start.on === on ? limits.start.heldHours : 0;
  return earlierHours + ((t - first) * stepMinutes) / 60;
}

/** Whether a ramp from the period before, or to the one after, keeps the output from going up (1) or down (−1). */
function isRampBound({ facts, generator, limits }: UnitFacts, t: number, direction: number): boolean {
  const { ramp, start } = limits;
  const at = (period: number): { kw?: number; on?: boolean } | undefined =>
    period < 0 ? start : facts.schedule.periods[period]?.devices[generator.id];
  const kw = at(t)?.kw ?? 0;
  const binds = (other: ReturnType<typeof at>, steadyKw: number, switchKw: number): boolean =>
    other?.kw !== undefined &&
    direction * (kw - other.kw) >= (other.on === false ? switchKw : steadyKw) - slackKwOf(generator);
  return direction > 0
    ? binds(at(t - 1), ramp.upKw, ramp.startKw) || binds(at(t + 1), ramp.downKw, ramp.stopKw)
    : binds(at(t - 1), ramp.downKw, Infinity) || binds(at(t + 1), ramp.upKw, Infinity);
}
