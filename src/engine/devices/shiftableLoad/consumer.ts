import { clamp, roundTo, sum } from '../../common/numbers.ts';
import { shownKwh, text, type Text } from '../../common/text.ts';
import { MINUTE_MS, type Span } from '../../common/time.ts';
import type { Problem } from '../../dispatch/problem.ts';
import { setPointOf, type PeriodSetPoints } from '../../dispatch/schedule.ts';
import { offsetsOf } from '../../series/zone.ts';
import type { Consumer } from '../kind.ts';
import { divisionAdvice } from './division.ts';
import { needsOf, type Need } from './needs.ts';
import { networkRoomsKw } from './networkRoom.ts';
import type { ShiftableLoad } from './schema.ts';
import { trialsKw } from './trial.ts';
import { dayAt, entryOf, minuteAt, nameOf, openingAt, tallyAfter } from './windows.ts';

/** A smaller shortfall does not show on a screen. */
const NOTICED_KWH = 0.5;

const hoursOf = ({ horizon }: Problem): number => horizon.stepMinutes / 60;

const drawnKwh = ({ id }: ShiftableLoad, problem: Problem, { slots }: Need, periods: PeriodSetPoints[]): number =>
  -hoursOf(problem) * sum(slots.map(({ t }) => setPointOf(periods[t], id).kw));

function spanOf({ site, horizon }: Problem, { opens, closes }: Need): Span {
  const offsetAt = offsetsOf(site.timeZone);
  const [fromMs, toMs] = [opens, closes].map((minute) => {
    const nearMs = (minute - offsetAt(horizon.timesMs[0])) * MINUTE_MS;
    return (minute - offsetAt(nearMs)) * MINUTE_MS;
  });
  return { fromMs, toMs };
}

export function shiftableConsumer(load: ShiftableLoad): Consumer {
  return {
    id: load.id,
    whyPinMissed: text(
      'It draws only within its windows, and only until each has its energy.',
      '该负荷只在用电时段内用电，且用完该时段的电量即止。',
    ),

    tallyAfter: (before, kw, time, hours) => tallyAfter(load, before, minuteAt(time), Math.max(0, -kw) * hours),

    eagerKw({ tallies }, time, hours) {
      const [tally, minute] = [tallies?.[load.id] ?? {}, minuteAt(time)];
      const opening = openingAt(load, minute);
      if (!opening) return 0;
      const [book, name] = entryOf(opening, tally, minute);
      return 0 - clamp((opening.window.energyKwh - (tally[book]?.[name] ?? 0)) / hours, 0, load.maxKw);
    },

    steadyKw(problem) {
      const kw = problem.horizon.timesMs.map(() => 0);
      for (const { slots, targetKwh } of needsOf(load, problem)) {
        const freeKw = targetKwh / hoursOf(problem) - sum(slots.map(({ leastKw }) => leastKw));
        const share = freeKw / (sum(slots.map(({ leastKw, mostKw }) => mostKw - leastKw)) || 1);
        for (const { t, leastKw, mostKw } of slots) kw[t] -= leastKw + share * (mostKw - leastKw);
      }
      return kw;
    },

    trialsKw: (problem, periods) => trialsKw(load, problem, periods),
    networkRoomKw: (site, support, timesMs, loadKw) => networkRoomsKw(load, site, support, timesMs, loadKw),
    divisionAdvice: (problem, periods, broken) => divisionAdvice(load, problem, periods, broken),

    judge(problem, periods) {
      let [missedShare, deferredCost] = [0, 0];
      for (const need of needsOf(load, problem)) {
        const kwh = drawnKwh(load, problem, need, periods);
        const missedKwh = Math.max(need.leastKwh - kwh, kwh - Math.max(need.dueKwh, need.targetKwh));
        if (missedKwh >= NOTICED_KWH)
          missedShare = Math.max(missedShare, missedKwh / Math.max(need.window.energyKwh, missedKwh));
        deferredCost += need.morningCostAfter(kwh);
      }
      return { missedShare, deferredCost };
    },

    shortfalls: (problem, periods) =>
      needsOf(load, problem).flatMap((need) => {
        const { window, opens, dueKwh, laterKwh } = need;
        const shortKwh = roundTo(dueKwh - laterKwh - drawnKwh(load, problem, need, periods), 1);
        if (shortKwh < NOTICED_KWH) return [];
        const [name, day, why] = [nameOf(window), dayAt(opens), whyShort(load, problem, need)];
        const [short, whole] = [shortKwh, window.energyKwh].map(shownKwh);
        const noteText = text(
          `${load.id} is left ${short} short of the ${whole} of its window ${name} that opens on ${day}. ${why.en}`,
          `${load.id} 在 ${day} 开始的 ${name} 时段应用电 ${whole}，尚缺 ${short}。${why.zh}`,
        );
        const dueIn = need.slots.map(({ t }) => t);
        const isKnown = need.hasBegun && need.assumedKwh === undefined;
        const earlierKwh = isKnown ? clamp(roundTo(dueKwh - need.unpinnedKwh, 1), 0, shortKwh) : 0;
        return { shortKwh, earlierKwh, wholeKwh: window.energyKwh, due: spanOf(problem, need), dueIn, noteText };
      }),
  };
}

/** What a plan takes the night before to have drawn, where that is not known. */
export const assumptionsOf = (load: ShiftableLoad, problem: Problem): Text[] =>
  needsOf(load, problem).flatMap(({ window, assumedKwh }) => {
    if (assumedKwh === undefined) return [];
    const [before, after] = [assumedKwh, window.energyKwh - assumedKwh].map(shownKwh);
    return text(
      `What ${load.id} drew last night is not known. Its window ${nameOf(window)} is taken to have had ${before} before midnight, which leaves ${after} for this morning.`,
      `${load.id} 前一晚的用电量未知。假定其 ${nameOf(window)} 时段在零点前已用电 ${before}，今晨尚需 ${after}。`,
    );
  });

function whyShort({ id, maxKw }: ShiftableLoad, problem: Problem, need: Need): Text {
  const { stepMinutes } = problem.horizon;
  const { cause, mostDrawKw } = problem.found?.devices[id] ?? {};
  if (cause === 'limited')
    return text(`It draws no more than ${mostDrawKw} kW at present.`, `该负荷目前的用电功率不超过 ${mostDrawKw} kW。`);
  if (cause) return text('It cannot be counted on at present.', '该负荷目前无法调用。');
  if (need.dueKwh - need.laterKwh - need.targetKwh < NOTICED_KWH / 2)
    return text('It draws less than it could.', '其用电量低于可达到的水平。');
  if (need.unpinnedKwh > need.dueKwh - NOTICED_KWH)
    return text(
      'A pin or an outage leaves it too little time. Shorten that, or serve the load in another way.',
      '锁定或设备退出使其剩余时间不足。请缩短锁定或退出的时间，或另行安排供电。',
    );
  if (need.skippedKwh && need.unpinnedKwh + need.skippedKwh > need.dueKwh - NOTICED_KWH)
    return text(
      'The clocks go forward in the window, which shortens it. Lengthen the window for that night.',
      '该时段内时钟拨快，时段因此缩短。请为当晚延长该时段。',
    );
  if (need.hasBegun)
    return text(
      `The rest of the window is too short for what is still due, even at ${maxKw.toLocaleString('en')} kW.`,
      `即使按 ${maxKw.toLocaleString('en')} kW 用电，该时段的剩余时间也不足以用完尚缺的电量。`,
    );
  const cure =
    stepMinutes > 15
      ? text('Plan in shorter periods, or lengthen the window.', '请缩短计划步长，或延长该时段。')
      : text('Lengthen the window.', '请延长该时段。');
  return text(
    `Too few ${stepMinutes}-minute periods start in it on this day. ${cure.en}`,
    `当天起点落在该时段内的 ${stepMinutes} 分钟计划点太少。${cure.zh}`,
  );
}
