import { DateTime } from 'luxon';
import { ref } from 'vue';
import { MINUTE_MS } from '../engine/common/time.ts';
import { language } from './i18n.ts';
import { common } from './locales/common.ts';

type Maybe = number | null | undefined;
/** Milliseconds, or ISO 8601 with an offset. */
type Instant = number | string;

/** The zone and currency in which everything is shown: those of the chosen site. */
export const siteLocale = ref({ timeZone: 'UTC', currency: '' });

const MISSING = '–';
const numberFormats = new Map<number, Intl.NumberFormat>();

/** Both languages group and point numbers alike. */
export function formatNumber(value: Maybe, digits = 0): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return MISSING;
  const format =
    numberFormats.get(digits) ??
    new Intl.NumberFormat('en', {
      minimumFractionDigits: digits,
      maximumFractionDigits: digits,
      signDisplay: 'negative',
    });
  numberFormats.set(digits, format);
  return format.format(value).replace('-', '−');
}

export function formatWithUnit(value: Maybe, unit: string, digits = 0): string {
  const number = formatNumber(value, digits);
  return number === MISSING ? number : `${number}\u00a0${unit}`;
}

export const formatKw = (kw: Maybe): string => formatWithUnit(kw, 'kW');
export const formatKvar = (kvar: Maybe): string => formatWithUnit(kvar, 'kvar');
export const formatPu = (pu: Maybe): string => formatWithUnit(pu, 'pu', 3);
export const formatMoney = (amount: Maybe, digits = 2): string =>
  formatWithUnit(amount, siteLocale.value.currency, digits);

export function formatPercent(fraction: Maybe, digits = 0): string {
  const number = formatNumber(100 * (fraction ?? NaN), digits);
  return number === MISSING ? number : `${number}%`;
}

/** A power flow with no solution is stored with voltages of 0, which are no voltages. */
export const solvedPu = (pu: Maybe): number | undefined => (pu ? pu : undefined);

export const formatSolvedPu = (pu: number): string => (solvedPu(pu) ? formatPu(pu) : common('noSolution'));

/** An import over its limit counts against the reserve, but there is never less than none. */
export const formatReserve = (kw: number): string => formatKw(Math.max(0, kw));

/** A bound that is off by more than all the day's money says nothing. */
export const isUsefulGap = (gap: number | undefined): gap is number => gap !== undefined && gap < 1;

/** A share of less than one unit of money or energy would be a huge and empty figure. */
export const shareOf = (part: number, whole: number): number | undefined =>
  Math.abs(whole) < 1 ? undefined : part / Math.abs(whole);

/** Marks a rise: `signed(formatMoney(12))` is `+12.00 CNY`. */
export const signed = (formatted: string): string => (/^[\d,.]*[1-9]/.test(formatted) ? `+${formatted}` : formatted);

export const formatDuration = (ms: number): string =>
  ms < 1000 ? formatWithUnit(ms, 'ms') : formatWithUnit(ms / 1000, 's', 1);

export const toMs = (instant: Instant): number => (typeof instant === 'number' ? instant : Date.parse(instant));

const local = (instant: Instant): DateTime =>
  DateTime.fromMillis(toMs(instant), { zone: siteLocale.value.timeZone, locale: 'en' });

// Zone arithmetic is slow, and tables ask for the same few times again and again.
const clockTimes = new Map<string, string>();

/** `14:00`. The hour that autumn repeats carries its offset: `02:00 (+02)`, then `02:00 (+01)`. */
export function formatTime(instant: Instant): string {
  const key = `${siteLocale.value.timeZone} ${toMs(instant)}`;
  const known = clockTimes.get(key);
  if (known) return known;
  const time = local(instant);
  const offset = time.getPossibleOffsets().length > 1 ? ` (${time.toFormat('ZZ').replace(':00', '')})` : '';
  const clockTime = time.toFormat('HH:mm') + offset;
  if (clockTimes.size > 10_000) clockTimes.clear();
  clockTimes.set(key, clockTime);
  return clockTime;
}

/** The site's calendar day, `YYYY-MM-DD`. */
export const dayOf = (instant: Instant): string => local(instant).toFormat('yyyy-MM-dd');

export const formatDateTime = (instant: Instant): string => `${dayOf(instant)} ${formatTime(instant)}`;

/** `Thu, 21 Jun 2018` */
export const formatDay = (day: string): string =>
  DateTime.fromISO(day, { zone: 'UTC' }).toLocaleString(DateTime.DATE_MED_WITH_WEEKDAY, {
    locale: language() === 'zh' ? 'zh-CN' : 'en-GB',
  });

/** `5 minutes ago` or `in 2 hours`. */
export function formatAge(instant: Instant, nowMs: number): string {
  const minutes = Math.trunc((toMs(instant) - nowMs) / MINUTE_MS);
  if (minutes === 0) return common('justNow');
  const relative = new Intl.RelativeTimeFormat(language());
  if (Math.abs(minutes) < 120) return relative.format(minutes, 'minute');
  const hours = Math.trunc(minutes / 60);
  return Math.abs(hours) < 48 ? relative.format(hours, 'hour') : relative.format(Math.trunc(hours / 24), 'day');
}

/** When the site's clocks show `HH:MM` on a day. */
export const instantOf = (day: string, clockTime = '00:00'): number =>
  DateTime.fromISO(`${day}T${clockTime}`, { zone: siteLocale.value.timeZone }).toMillis();

export const formatBytes = (bytes: number): string =>
  bytes < 1e9 ? formatWithUnit(bytes / 1e6, 'MB', 1) : formatWithUnit(bytes / 1e9, 'GB', 1);
