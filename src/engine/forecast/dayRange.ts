import { InputError } from '../common/inputError.ts';
import { text, type Text } from '../common/text.ts';
import { addDays, DAY_MS } from '../common/time.ts';

export const MAX_DAYS = 366;

const badRange = (fromDay: string, toDay: string, cause: Text, cure: Text): InputError =>
  new InputError({
    code: 'days.badRange',
    place: text(`${fromDay} to ${toDay}`, `${fromDay} 至 ${toDay}`),
    cause,
    cure,
  });

export function checkDayOrder(fromDay: string, toDay: string): void {
  if (fromDay <= toDay) return;
  const cause = text('The last day comes before the first.', '结束日期早于开始日期。');
  throw badRange(fromDay, toDay, cause, text('Swap them.', '请对调两个日期。'));
}

/** Both included. */
export function daysBetween(fromDay: string, toDay: string, mostDays = MAX_DAYS): string[] {
  checkDayOrder(fromDay, toDay);
  const length = (Date.parse(toDay) - Date.parse(fromDay)) / DAY_MS + 1;
  if (length <= mostDays) return Array.from({ length }, (_, days) => addDays(fromDay, days));
  const cause = text(`That is more than ${mostDays} days.`, `时间范围超过 ${mostDays} 天。`);
  throw badRange(fromDay, toDay, cause, text('Take a shorter range.', '请缩短时间范围。'));
}
