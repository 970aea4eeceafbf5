import { InputError } from '../../engine/common/inputError.ts';
import { literal, text } from '../../engine/common/text.ts';
import { daySpan, type Span } from '../../engine/common/time.ts';

export interface DayScope {
  siteId: number;
  /** Both days are included; an end that is left out is open. */
  fromDay?: string;
  toDay?: string;
}

/** `subject` begins the code of the error for days in the wrong order. */
export function spanOfDays(
  { fromDay = '0001-01-01', toDay = '9998-12-31' }: DayScope,
  timeZone: string,
  subject: string,
): Span & { fromDay: string; toDay: string } {
  if (toDay < fromDay)
    throw new InputError({
      code: `${subject}.backwards`,
      place: literal(`${fromDay} – ${toDay}`),
      cause: text('The last day is before the first.', '结束日期早于开始日期。'),
      cure: text('Swap them.', '请对调两个日期。'),
    });
  // The day after the year 9999 has no date.
  const { toMs } = daySpan(toDay < '9999' ? toDay : '9998-12-31', timeZone);
  return { fromDay, toDay, fromMs: daySpan(fromDay, timeZone).fromMs, toMs };
}
