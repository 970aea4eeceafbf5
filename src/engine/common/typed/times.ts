import { isDay } from '../time.ts';
import { halfWidth } from './characters.ts';

const twoDigits = (value: number | string): string => String(value).padStart(2, '0');

/** `8:5` and `8.5` match none: they may be five past, ten to, or half past. */
const CLOCK_FORMS = [
  /^(\d\d?)(?:[:.,h ](\d\d)(?::00)?|h)?$/,
  /^(\d\d?)(\d\d)$/,
  /^(\d\d?)[点點时時](?:[钟整]|(\d\d?|半)分?)?$/,
];
const PART_OF_DAY = /^(凌晨|早上|早晨|上午|中午|下午|傍晚|晚上)|([ap])\.?m\.?$/;

function hourOf(hour: number, part: string | undefined): number {
  if (!part) return hour;
  if (part === '中午') return hour < 3 ? hour + 12 : hour;
  if (part === '上午') return hour <= 12 ? hour : NaN;
  if (part === '晚上' && (hour < 5 || hour === 12)) return hour % 12;
  if (['p', '下午', '傍晚', '晚上'].includes(part)) return hour < 12 ? hour + 12 : hour;
  return hour <= 12 ? hour % 12 : NaN;
}

/** `8:00`, `８：００`, `0800`, `8点` and `8 am` are all `08:00`. `24:00` is `00:00`. */
export function readTime(typed: string): string | undefined {
  const tidy = halfWidth(typed)
    .toLowerCase()
    .replace(/(?<!\d) | (?!\d)/g, '');
  const part = PART_OF_DAY.exec(tidy);
  const clock = tidy.replace(PART_OF_DAY, '');
  const [, hours, minutes = '0'] = CLOCK_FORMS.map((form) => form.exec(clock)).find(Boolean) ?? [];
  const hour = hourOf(Number(hours), part?.[1] ?? part?.[2]);
  const minute = minutes === '半' ? 30 : Number(minutes);
  return minute < 60 && hour * 60 + minute <= 24 * 60 ? `${twoDigits(hour % 24)}:${twoDigits(minute)}` : undefined;
}

/** `2027-2-6`, `2027/02/06`, `20270206` and `2027年2月6日` are all `2027-02-06`. Only year first is unambiguous. */
export function readDay(typed: string): string | undefined {
  const tidy = halfWidth(typed);
  const [, year, month, date] =
    /^(\d{4}) ?[-/.年 ] ?(\d\d?) ?[-/.月 ] ?(\d\d?) ?[日号]?$/.exec(tidy) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(tidy) ?? [];
  const day = year && `${year}-${twoDigits(month)}-${twoDigits(date)}`;
  return day && isDay(day) ? day : undefined;
}
