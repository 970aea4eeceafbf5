import { sum } from '../../common/numbers.ts';
import { text, type Text } from '../../common/text.ts';
import type { Problem } from '../../dispatch/problem.ts';
import { setPointOf, type PeriodSetPoints } from '../../dispatch/schedule.ts';
import { needsOf } from './needs.ts';
import type { ShiftableLoad } from './schema.ts';
import { DAY_MINUTES, midnightBefore, nameOf } from './windows.ts';

const NOTICED = 0.5;

/** Where the load is free to draw less in a broken period, and the other side of midnight could take more. */
export function divisionAdvice(
  load: ShiftableLoad,
  problem: Problem,
  periods: PeriodSetPoints[],
  broken: number[],
): Text[] {
  const drawnKw = (t: number): number => -setPointOf(periods[t], load.id).kw;
  return needsOf(load, problem).flatMap(({ window, opens, slots, isEvening, assumedKwh, dueKwh, laterKwh }) => {
    if (!slots.some(({ t, leastKw }) => broken.includes(t) && drawnKw(t) > leastKw + NOTICED)) return [];
    const drawnKwh = (sum(slots.map(({ t }) => drawnKw(t))) * problem.horizon.stepMinutes) / 60;
    const eveningKwh = (load.maxKw * (midnightBefore(opens) + DAY_MINUTES - opens)) / 60;
    const spareKwh = isEvening ? laterKwh - dueKwh + drawnKwh : eveningKwh - (assumedKwh ?? Infinity);
    if (spareKwh < NOTICED) return [];
    const [name, kwh] = [nameOf(window), Math.round(drawnKwh).toLocaleString('en')];
    const side = isEvening ? text('before', '前') : text('after', '后');
    return text(
      `The division of ${load.id}'s window ${name} puts ${kwh} kWh ${side.en} midnight, and less may hold. To try that, split the window in two at midnight.`,
      `${load.id} 的 ${name} 时段有 ${kwh} kWh 分配在零点${side.zh}，减少该电量或可消除越限。如需尝试，请在零点处将该时段拆分为两段。`,
    );
  });
}
