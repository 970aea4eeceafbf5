import { roundTo } from '../../common/numbers.ts';
import { text, type Text } from '../../common/text.ts';
import { because, clause, figure, isAbove, type PlanFacts } from '../../dispatch/explain/facts.ts';
import type { BatteryLimits } from './limits.ts';
import { keptShare } from './model.ts';
import type { Battery } from './schema.ts';

const SLACK_SOC = 1e-3;
const LEAST_SHOWN_KW = 0.005;

interface BatteryFacts {
  facts: PlanFacts;
  battery: Battery;
  limits: BatteryLimits;
}

/** 1 while discharging, −1 while charging. */
function directionAt({ facts, battery }: BatteryFacts, t: number): number {
  const { kw } = facts.schedule.periods[t].devices[battery.id];
  return Math.abs(kw) < 1e-3 * battery.powerKw ? 0 : Math.sign(kw);
}

export function batteryReason(store: BatteryFacts, t: number): Text {
  const { facts, battery } = store;
  const point = facts.schedule.periods[t].devices[battery.id];
  const kw = figure(point.kw);
  const forced = whyForced(store, t);
  const direction = forced ? Math.sign(point.kw) : directionAt(store, t);
  const action =
    direction > 0
      ? text(`Discharges ${kw} kW`, `放电 ${kw} kW`)
      : direction < 0
        ? text(`Charges at ${kw} kW`, `充电 ${kw} kW`)
        : text('Waits', '待机');
  return clause(
    action,
    facts.fixed(t, battery.id, 'kw') ??
      forced ??
      (direction > 0 ? facts.holdingPeak(t) : undefined) ??
      whyByPrice(store, t) ??
      facts.otherwise(t, direction),
  );
}

/** Where it does no more than its limits demand, whatever the price. */
function whyForced({ facts, battery, limits }: BatteryFacts, t: number): Text | undefined {
  const { periods, stepMinutes } = facts.schedule;
  const { kw, soc = 0 } = periods[t].devices[battery.id];
  const before = periods[t - 1]?.devices[battery.id].soc ?? limits.socStart;
  const [lowest, highest] = [battery.socMin, battery.socMax].map((limit) => roundTo(100 * limit, 1));
  const isSiteStart = limits.socStart === battery.socStart;
  if (isSiteStart && kw > LEAST_SHOWN_KW && before > battery.socMax + SLACK_SOC && soc > battery.socMax - SLACK_SOC)
    return text(`to come back down to its highest charge of ${highest}%`, `以便回到 ${highest}% 的荷电状态上限`);
  if (kw > -LEAST_SHOWN_KW) return undefined;
  if (isSiteStart && before < battery.socMin - SLACK_SOC && soc < battery.socMin + SLACK_SOC)
    return text(`to come back up to its lowest charge of ${lowest}%`, `以便回到 ${lowest}% 的荷电状态下限`);
  const lostSoc = before * (1 - keptShare(battery, stepMinutes / 60));
  if (Math.abs(soc - before) >= 0.1 * lostSoc) return undefined;
  const held = roundTo(100 * soc, 1);
  return text(`to make up for self-discharge and stay at ${held}%`, `以补偿自放电，保持 ${held}% 的荷电状态`);
}

function whyByPrice(store: BatteryFacts, t: number): Text | undefined {
  const { facts, battery, limits } = store;
  const price = facts.priceAt(t, battery.bus);
  const stored = facts.schedule.marginalPrices?.storedPerKwh[battery.id]?.[t];
  if (price === undefined || stored === undefined) return undefined;
  const worth = facts.worth(t, battery.bus, price);
  const chargeBelow = stored * battery.chargeEfficiency;
  const dischargeAbove = stored / battery.dischargeEfficiency + battery.costPerKwh;
  const direction = directionAt(store, t);

  if (direction < 0) return isAbove(price, chargeBelow) ? undefined : whyCharging(store, t, worth, price);
  if (direction > 0) {
    if (isAbove(dischargeAbove, price)) return undefined;
    if (stored < 0)
      return text('to make room for power that it pays to take later', '以便腾出容量，稍后吸收负价或过剩的电能');
    return whyDischarging(store, t, worth, price);
  }
  if (isAbove(chargeBelow, price) || isAbove(price, dischargeAbove))
    return price < 0 && facts.schedule.wastePenalty
      ? because(
          worth,
          ', and to take more it would have to cycle just to burn energy',
          '，若要多吸收，就只能靠反复充放电白白消耗电能',
        )
      : undefined;
  if (!isAbove(Math.abs(price) + Math.abs(stored), 0))
    return because(worth, ', and moving it would gain nothing', '，充放电都没有收益');
  const { soc = 0 } = facts.schedule.periods[t].devices[battery.id];
  if (soc <= limits.socMin[t] + SLACK_SOC)
    return because(worth, ', too dear to store, and it has none to spare', '，充电不划算，且已无可放电量');
  if (soc >= limits.socMax[t] - SLACK_SOC)
    return because(worth, ', too little to discharge for, and it is full', '，放电不划算，且已充满');
  return because(worth, ', too dear to store and too little to discharge for', '，充电和放电都不划算');
}

function whyCharging(store: BatteryFacts, t: number, worth: Text, price: number): Text {
  const { facts, battery, limits } = store;
  const last = limits.socMin.length - 1;
  for (let later = t + 1; later <= last; later++) {
    if (directionAt(store, later) <= 0) continue;
    const clock = facts.clock(later);
    const laterPrice = facts.priceAt(later, battery.bus);
    if (laterPrice === undefined)
      return text(`to be ready for ${clock}, when the limits are hard to hold`, `以应对 ${clock} 难以满足的限值`);
    if (laterPrice <= price) continue;
    const shown = roundTo(laterPrice, 3);
    return because(worth, ` now and ${shown} at ${clock}, when it discharges`, `，而 ${clock} 放电时为 ${shown}`);
  }
  const target = roundTo(100 * limits.socMin[last], 0);
  const { soc = 0, shortfallKwh } = facts.schedule.periods[last].devices[battery.id];
  if (shortfallKwh)
    return text(
      `to end as near ${target}% as the limits allow`,
      `以便在限值允许的范围内尽量接近 ${target}% 的日末荷电状态`,
    );
  return soc <= limits.socMin[last] + SLACK_SOC
    ? text(`to end at ${target}%, while ${worth.en}`, `以便日末荷电状态达到 ${target}%，此时${worth.zh}`)
    : because(worth, ', so taking it costs nothing', '，吸收电能没有成本');
}

/** Set against the nearest period in which it charges for less, an earlier one first. */
function whyDischarging(store: BatteryFacts, t: number, worth: Text, price: number): Text {
  const { facts, battery } = store;
  const count = facts.schedule.periods.length;
  for (let step = 1; step < count; step++) {
    const other = step <= t ? t - step : step;
    const otherPrice = directionAt(store, other) < 0 ? facts.priceAt(other, battery.bus) : undefined;
    if (otherPrice === undefined || !isAbove(price, otherPrice)) continue;
    const [shown, clock] = [roundTo(otherPrice, 3), facts.clock(other)];
    return because(worth, ` now and ${shown} at ${clock}, when it charges`, `，而 ${clock} 充电时为 ${shown}`);
  }
  return because(worth, ', no less than its charge would fetch later', '，不低于留待以后放电的收益');
}
