import { halfWidth } from './characters.ts';

/** Other spellings of units, each before any that it contains. */
const SPELLINGS: [RegExp, string][] = [
  [/千瓦时|(?<=\/)度/g, 'kwh'],
  [/千伏安/g, 'kva'],
  [/千瓦/g, 'kw'],
  [/千乏/g, 'kvar'],
  [/千伏/g, 'kv'],
  [/p\.u\.?|标幺值?/g, 'pu'],
  [/ohms?|欧姆|欧(?!元)/g, 'ω'],
  [/degrees?|deg/g, '°'],
  [/毫秒/g, 'ms'],
  [/\bsec(ond)?s?\b|秒/g, 's'],
  [/\bmin(ute)?s?\b|分钟/g, 'min'],
  [/\b(hours?|hrs?)\b|小时/g, 'h'],
  [/欧元|€/g, 'eur'],
  [/美元|\$/g, 'usd'],
  [/rmb|yuan|元|[¥￥]/g, 'cny'],
];

const unitKey = (unit: string): string =>
  SPELLINGS.reduce(
    (key, [spelling, usual]) => key.replace(spelling, usual),
    unit.toLowerCase().replace(/[ ·]/g, '').replace('每', '/'),
  );

function isUnitOf(typed: string, unit = ''): boolean {
  const wanted = unitKey(unit);
  // 度 is both a kilowatt-hour and a degree, and a price is often said without its "per kWh".
  if (typed === '度') return wanted === 'kwh' || wanted === '°';
  return [wanted, wanted.replace(/\/kwh$/, '')].includes(unitKey(typed));
}

/** The digits with a decimal point and no grouping: one reading, two with the thousands first, or none. */
function plainDigits(digits: string): string[] {
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits)) return [digits.replace(',', ''), digits.replace(',', '.')];
  if (/^(\d+[.,]?\d*|[.,]\d+)$/.test(digits)) return [digits.replace(',', '.')];
  const [, whole, separator, point, fraction = ''] =
    /^([1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})*)(?:([.,])(\d*))?$/.exec(digits) ?? [];
  return whole && point !== separator ? [`${whole.replaceAll(separator, '')}.${fraction}`] : [];
}

export type NumberReading =
  /** `otherwise` is there when a comma may be either a thousands separator (`value`) or a decimal one. */
  { value: number; otherwise?: number } | { fault: 'notNumber' | 'otherUnit' };

/** Reads a number as people type it, with or without the field's own unit. */
export function readNumber(typed: string, unit?: string): NumberReading {
  const tidy = halfWidth(typed).replace(/ ?([.,]) ?(?=\d)/g, '$1');
  const [, currency, sign, digits, exponent = '', myriad, suffix] =
    /^([¥￥$€]?) ?([+-]?) ?([\d.,' ]*[\d.,])(e[+-]?\d+)? ?(万?) ?([^\d]*)$/i.exec(tidy) ?? [];
  if (!digits) return { fault: 'notNumber' };
  const [value, otherwise] = plainDigits(digits).map(
    // Adding zero turns −0 into 0.
    (plain) => Number(sign + plain + exponent + (myriad && 'e4')) + 0,
  );
  if (!Number.isFinite(value)) return { fault: 'notNumber' };
  if ([currency, suffix].some((word) => word && !isUnitOf(word, unit)))
    return { fault: unit && /^[\p{L}%°¥￥$€]/u.test(suffix || currency) ? 'otherUnit' : 'notNumber' };
  return otherwise === undefined ? { value } : { value, otherwise };
}
