import { readNumber } from '../../../engine/common/typed/numbers.ts';
import { readDay, readTime } from '../../../engine/common/typed/times.ts';
import { t } from '../../locales/forms.ts';

export interface Rules {
  type: 'number' | 'time' | 'date';
  unit?: string;
  min?: number | string;
  max?: number | string;
  isWhole?: boolean;
  isRequired?: boolean;
}

/** What a field makes of its text. A value that breaks a rule comes with its fault; unreadable text has no value. */
export interface Entry {
  value?: number | string;
  /** The other reading of an ambiguous comma. */
  otherwise?: number;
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

function numberEntry(typed: string, rules: Rules): Entry {
  const reading = readNumber(typed, rules.unit);
  if ('fault' in reading) return { fault: t(reading.fault, { unit: rules.unit ?? '' }), isUnreadable: true };
  const { value, otherwise } = reading;
  if (otherwise === undefined || rules.isWhole) return { value, fault: ruleFault(value, rules) };
  const isDecimal = SMALL_UNITS.test(rules.unit ?? '') || (ruleFault(value, rules) && !ruleFault(otherwise, rules));
  const [likely, other] = isDecimal ? [otherwise, value] : [value, otherwise];
  return { value: likely, otherwise: other, fault: ruleFault(likely, rules) };
}

export function readEntry(typed: string, rules: Rules): Entry {
  if (!typed.trim()) return { fault: rules.isRequired ? t('required') : undefined };
  if (rules.type === 'number') return numberEntry(typed, rules);
  const value = rules.type === 'time' ? readTime(typed) : readDay(typed);
  if (value) return { value, fault: ruleFault(value, rules) };
  return { fault: t(rules.type === 'time' ? 'notTime' : 'notDay'), isUnreadable: true };
}
