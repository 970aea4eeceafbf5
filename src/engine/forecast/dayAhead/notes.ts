import { InputError } from '../../common/inputError.ts';
import { inChinese } from '../../common/seriesNames.ts';
import { text, type Text } from '../../common/text.ts';
import { DAY_MS, shownTime, type Span } from '../../common/time.ts';
import { isoAtOffset, type OffsetAt } from '../../series/zone.ts';
import { QUARTERS_PER_DAY as DAY } from '../stream.ts';
import { daysFrom, localDayOf } from './clock.ts';
import type { History } from './history.ts';
import { MIN_OVERLAP_DAYS } from './model.ts';
import { WEATHER_NAMES, type DayAheadRequest, type WeatherColumn } from './request.ts';
import { overlapDays, type Sheet } from './sheet.ts';

const MOST_LISTED = 5;
/** Readings up to last midnight are two days from tomorrow. */
const USUAL_AHEAD_DAYS = 2;
/** Panels that face east or west peak less than this far from the sun. */
const SUN_SHIFT_HOURS = 2.5;

const shown = (timeMs: number, offsetAt: OffsetAt): string => shownTime(isoAtOffset(timeMs, offsetAt(timeMs)));

const FAULTS = {
  frozen: text('frozen readings', '不刷新的读数'),
  zero: text('readings of zero, as in an outage,', '疑似停电的零读数'),
  impossible: text('impossible readings', '不合理的读数'),
};

/** The latest few. */
function spansText(spans: Span[], offsetAt: OffsetAt): string {
  const listed = spans
    .slice(-MOST_LISTED)
    .map(({ fromMs, toMs }) => `${shown(fromMs, offsetAt)} – ${shown(toMs, offsetAt)}`);
  return listed.join(', ') + (spans.length > MOST_LISTED ? ` (+${spans.length - MOST_LISTED})` : '');
}

export function faultNotes(name: string, faults: History['faults'], offsetAt: OffsetAt): Text[] {
  return Object.entries(FAULTS).flatMap(([cause, { en, zh }]) => {
    const spans = spansText(
      faults.filter((fault) => fault.cause === cause),
      offsetAt,
    );
    return spans
      ? [text(`${name}: ${en} were left out: ${spans}.`, `${inChinese(name)}：已剔除${zh}：${spans}。`)]
      : [];
  });
}

export function historyNotes({ day, issuedMs, offsetAt }: DayAheadRequest, name: string, history: History): Text[] {
  const notes = faultNotes(name, history.faults, offsetAt);
  const gaps = spansText(history.gaps, offsetAt);
  if (gaps) notes.push(text(`${name}: gaps were bridged: ${gaps}.`, `${inChinese(name)}：已跳过数据缺口：${gaps}。`));
  const end = shown(history.toMs, offsetAt);
  const aheadDays = daysFrom(localDayOf(history.toMs - 1, offsetAt), day);
  if (issuedMs - history.toMs >= DAY_MS || aheadDays > USUAL_AHEAD_DAYS)
    notes.push(
      text(
        `${name}: the usable history ends at ${end}, so ${day} is forecast ${aheadDays} days ahead. Newer readings would make the forecast more certain.`,
        `${inChinese(name)}：可用的历史数据止于 ${end}，因此对 ${day} 的预测提前了 ${aheadDays} 天。补充更新的读数可提高预测的可靠性。`,
      ),
    );
  return notes;
}

export const unseenDayNote = (name: string, isOff: boolean): Text =>
  isOff
    ? text(
        `${name}: the history has no day off, so this one is forecast from working days.`,
        `${inChinese(name)}：历史数据中没有休息日，因此按工作日预测。`,
      )
    : text(
        `${name}: the history has no working day, so this one is forecast from days off.`,
        `${inChinese(name)}：历史数据中没有工作日，因此按休息日预测。`,
      );

/** Says why weather that was given had less effect than it might. */
export function weatherNote(day: string, name: string, column: WeatherColumn, sheet: Sheet, isUsed: boolean): Text[] {
  const { en, zh } = WEATHER_NAMES[column];
  const values = sheet.weather[column];
  if (!values)
    return [
      text(
        `The weather’s ${en} does not cover ${day}, so it is not used.`,
        `气象数据中的${zh}未覆盖 ${day}，因此未使用。`,
      ),
    ];
  if (overlapDays(sheet, values) >= MIN_OVERLAP_DAYS) return [];
  const so = isUsed ? text('a typical plant is assumed', '按典型电站估算') : text('it is not used', '未使用');
  return [
    text(
      `${name}: the weather’s ${en} covers under ${MIN_OVERLAP_DAYS} days of the history, so ${so.en}. Add past weather to learn its effect.`,
      `${inChinese(name)}：气象数据中的${zh}与历史数据重叠不足 ${MIN_OVERLAP_DAYS} 天，因此${so.zh}。请补充过去的气象数据以学习其影响。`,
    ),
  ];
}

/** Says when PV and the irradiance peak hours apart, as they do if one file's time zone is wrong. */
export function shiftedSunNote(name: string, sheet: Sheet): Text[] {
  const { values } = sheet;
  const { irradiance } = sheet.weather;
  if (!irradiance || overlapDays(sheet, irradiance) < MIN_OVERLAP_DAYS) return [];
  const peakHourOf = (series: Float64Array): number => {
    const bySlot = new Float64Array(DAY);
    for (let cell = 0; cell < values.length; cell++)
      if (!Number.isNaN(values[cell] + irradiance[cell])) bySlot[cell % DAY] += series[cell];
    const [y, x] = [Math.sin, Math.cos].map((wave) =>
      bySlot.reduce((total, value, slot) => total + value * wave((2 * Math.PI * slot) / DAY), 0),
    );
    return x || y ? (12 * Math.atan2(y, x)) / Math.PI : NaN;
  };
  const lateHours = ((peakHourOf(irradiance) - peakHourOf(values) + 36) % 24) - 12;
  if (!(Math.abs(lateHours) >= SUN_SHIFT_HOURS)) return [];
  const hours = Math.round(Math.abs(lateHours));
  const side = lateHours > 0 ? text('after', '晚') : text('before', '早');
  return [
    text(
      `${name}: the weather’s irradiance peaks about ${hours} hours ${side.en} the output. Check the time zones of both files.`,
      `${inChinese(name)}：气象数据中辐照度的峰值比出力${side.zh}约 ${hours} 小时。请检查两个文件的时区。`,
    ),
  ];
}

export function tooLittleHistory(
  { day, issuedMs, offsetAt }: DayAheadRequest,
  name: string,
  history: History,
): InputError {
  const [days, issued] = [history.days.toFixed(1), shown(issuedMs, offsetAt)];
  const faults = faultNotes(name, history.faults, offsetAt);
  return new InputError({
    code: 'dayAhead.tooLittleHistory',
    place: text(`column "${name}"`, inChinese(name)),
    cause: text(
      [
        `A forecast of ${day} needs three days of readings before ${issued}, and there are ${days} usable days.`,
        ...faults.map(({ en }) => en),
      ].join(' '),
      `预测 ${day} 需要 ${issued} 之前三天的读数，而可用的只有 ${days} 天。${faults.map(({ zh }) => zh).join('')}`,
    ),
    cure: text(
      'Add earlier readings, choose a later day, or use a forecast file.',
      '请补充更早的读数、选择更晚的日期，或改用预测文件。',
    ),
  });
}
