import { roundTo } from '../../common/numbers.ts';
import { text, type Text } from '../../common/text.ts';
import { isoTime, MINUTE_MS } from '../../common/time.ts';
import type { Problem } from '../../dispatch/problem.ts';
import { clockOf, TOLERANCE_PU, type Period } from '../../dispatch/schedule.ts';
import type { Battery } from './schema.ts';

/** A smaller drift is not worth a note. */
const NOTICED_SOC = 0.001;

const percent = (soc: number): string => `${roundTo(100 * soc, 2)}%`;

/** Where the site starts it outside its limits, or self-discharge takes it below them or leaves it short of `finalSoc`. */
export function batteryNotes(battery: Battery, finalSoc: number, problem: Problem, periods: Period[]): Text[] {
  const { id, socMin, socMax, socStart, selfDischargePerHour } = battery;
  const { horizon, site } = problem;
  const socs = periods.map(({ devices }) => devices[id].soc ?? NaN);
  const clockAfter = (t: number): string =>
    clockOf(isoTime(horizon.timesMs[t] + horizon.stepMinutes * MINUTE_MS, site.timeZone)).replace('00:00', '24:00');
  const isWithin = (soc: number, slack: number): boolean => soc >= socMin - slack && soc <= socMax + slack;
  const startSoc = problem.start?.soc?.[id] ?? socStart;
  const backAt = isWithin(startSoc, 0) ? 0 : socs.findIndex((soc) => isWithin(soc, TOLERANCE_PU));
  const notes: Text[] = [];
  if (startSoc === socStart && !isWithin(socStart, 0))
    notes.push(startText(battery, backAt < 0 ? undefined : clockAfter(backAt)));
  if (!selfDischargePerHour || backAt < 0) return notes;

  const lowestSoc = Math.min(...socs.slice(backAt));
  if (lowestSoc < socMin - NOTICED_SOC) {
    const [lowest, limit, clock] = [percent(lowestSoc), percent(socMin), clockAfter(socs.lastIndexOf(lowestSoc))];
    notes.push(
      text(
        `Self-discharge takes ${id} down to ${lowest} by ${clock}, below its lowest charge of ${limit}, while it cannot charge enough.`,
        `${id} 无法充分充电，自放电使其荷电状态在 ${clock} 降至 ${lowest}，低于下限 ${limit}。`,
      ),
    );
  }
  const { soc: endSoc = finalSoc, shortfallKwh } = periods[periods.length - 1].devices[id];
  if (!problem.end && !shortfallKwh && endSoc < finalSoc - NOTICED_SOC)
    notes.push(
      text(
        `After self-discharge, ${id} ends the day at ${percent(endSoc)}, short of its final level of ${percent(finalSoc)}.`,
        `计及自放电，${id} 的日末荷电状态为 ${percent(endSoc)}，低于目标 ${percent(finalSoc)}。`,
      ),
    );
  return notes;
}

function startText({ id, socMin, socMax, socStart }: Battery, backBy: string | undefined): Text {
  const side =
    socStart < socMin
      ? text(`below its lowest charge of ${percent(socMin)}`, `低于下限 ${percent(socMin)}`)
      : text(`above its highest charge of ${percent(socMax)}`, `高于上限 ${percent(socMax)}`);
  const course = backBy
    ? text(`It is steered back within its limits by ${backBy}.`, `在 ${backBy} 前调回限值内。`)
    : text('It does not get back within its limits in these hours.', '在这些时段内未能回到限值内。');
  return text(
    `${id} starts at ${percent(socStart)}, ${side.en}. ${course.en}`,
    `${id} 的初始荷电状态为 ${percent(socStart)}，${side.zh}，${course.zh}`,
  );
}
