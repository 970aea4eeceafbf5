import { text, type Text } from '../../common/text.ts';
import { listed } from '../fault.ts';
import type { Site } from '../schema.ts';
import { entryIndexOn, monthAndWeekdayOf, MONTHS, WEEKDAYS } from '../tariff.ts';
import type { FieldQuery } from './query.ts';

const EMPTY = text(
  'The list is empty, so this entry fits no day. Leave the list out to fit every day.',
  '列表为空，因此该条不适用于任何一天。如需适用于每一天，请删去该列表。',
);

const SHADOWED = text(
  'This entry never applies, because earlier entries take all its days. Move it up, or remove it.',
  '该条永远不会生效，因为其日期已全部由前面的条目占用。请将其上移或删除。',
);

function outsideText(dates: string[]): Text {
  const { en, zh } = listed(dates, 3);
  return text(
    `This entry does not apply on ${en}: a day must also fit its months and weekdays. Give such dates an entry of their own.`,
    `该条在 ${zh} 不生效：日期还须同时符合其月份和星期。请为这些日期单独添加一条。`,
  );
}

/** Entries and dates that can never apply. They do no harm to a plan, but are not what was meant. */
export function calendarQueries({ tariffCalendar = [] }: Site): FieldQuery[] {
  /** The dates that earlier entries take, and the weekdays of each month, as `7,sat`. */
  const taken = new Set<string>();
  return tariffCalendar.flatMap((entry, index): FieldQuery[] => {
    const at = ['tariffCalendar', index];
    const empty = (['months', 'days', 'dates'] as const).find((list) => entry[list]?.length === 0);
    if (empty) return [{ path: [...at, empty], question: EMPTY }];
    const { months = MONTHS, days = WEEKDAYS, dates } = entry;
    const fits = (date: string): boolean => entryIndexOn([{ months, days: entry.days }], date) === 0;
    const outside = dates?.filter((date) => !fits(date)) ?? [];
    const own =
      dates?.filter(fits) ??
      [...new Set(months)].flatMap((month) => [...new Set(days)].map((day) => `${month},${day}`));
    const isShadowed = own.every((key) => taken.has(key) || (dates && taken.has(monthAndWeekdayOf(key).join())));
    for (const key of own) taken.add(key);
    if (outside.length) return [{ path: [...at, 'dates'], question: outsideText(outside) }];
    return isShadowed ? [{ path: at, question: SHADOWED }] : [];
  });
}
