import { readNumber } from '../../../engine/common/typed/numbers.ts';
import { readDay, readTime } from '../../../engine/common/typed/times.ts';
import { t } from '../../locales/forms.ts';

export interface Rules {
  type: 'number' | 'time' | 'date';
  unit?: string;
  min?: number | string;
  max?: number | string;
  /** A number outside this is taken, but queried. */
  usual?: readonly [min: number, max: number];
  isWhole?: boolean;
  isRequired?: boolean;
}

/** What a field makes of its text. A value that breaks a rule comes with its fault; unreadable text has no value. */
export interface Entry {
  value?: number | string;
  /** The other reading of an ambiguous comma, where both are plausible. */
  otherwise?: number;
  /** The number is not a usual one. `likely` is what was meant if a fraction and a percentage were mixed up. */
  doubt?: { isLow: boolean; likely?: number };
  fault?: string;
  isUnreadable?: boolean;
}

/** Units in which nobody means a thousand or more. */
const SMALL_UNITS = /^(pu|%|kV|Ω|°)$|\/kWh$/;

function ruleFault(value: number | string, { type, min, max, isWhole }: Rules): string | undefined {
  if (isWhole && !Number.isInteger(value)) return t('notWhole');
  const bound = (limit: number | string): number | string => (type === 'number' ? Number(limit) : limit);
  const isOutside = (min !== undefined && value < bound(min)) || (max !== undefined && value > bound(max));
  if (!isOutside) return undefined;
  if (min !== undefined && max !== undefined) return t('between', { min, max });
  return min === undefined ? t('atMost', { max: String(max) }) : t('atLeast', { min });
}

const isUsual = (value: number, { usual }: Rules): boolean => !usual || (usual[0] <= value && value <= usual[1]);

function isPlausible(value: number, rules: Rules): boolean {
  const { unit = '' } = rules;
  if (Math.abs(value) >= 1000 ? SMALL_UNITS.test(unit) : unit === 'V') return false;
  return !ruleFault(value, rules) && isUsual(value, rules);
}

/** Zero is never a slip of scale. */
function doubtOf(value: number, rules: Rules): Entry['doubt'] {
  if (!value || !rules.usual || isUsual(value, rules)) return undefined;
  const isLow = value < rules.usual[0];
  const meant = Number((isLow ? value * 100 : value / 100).toPrecision(10));
  if (isPlausible(meant, rules)) return { isLow, likely: meant };
  return ruleFault(value, rules) ? undefined : { isLow };
}

function numberEntry(typed: string, rules: Rules): Entry {
  const reading = readNumber(typed, rules.unit);
  if ('fault' in reading) return { fault: t(reading.fault, { unit: rules.unit ?? '' }), isUnreadable: true };
  const readings =
    reading.otherwise === undefined || rules.isWhole ? [reading.value] : [reading.value, reading.otherwise];
  const nearest = readings[SMALL_UNITS.test(rules.unit ?? '') ? readings.length - 1 : 0];
  const [value = nearest, otherwise] = readings.filter((one) => isPlausible(one, rules));
  return { value, otherwise, fault: ruleFault(value, rules), doubt: doubtOf(value, rules) };
}

export function readEntry(typed: string, rules: Rules): Entry {
  if (!typed.trim()) return { fault: rules.isRequired ? t('required') : undefined };
  if (rules.type === 'number') return numberEntry(typed, rules);
  const value = rules.type === 'time' ? readTime(typed) : readDay(typed);
  if (value) return { value, fault: ruleFault(value, rules) };
  return { fault: t(rules.type === 'time' ? 'notTime' : 'notDay'), isUnreadable: true };
}
