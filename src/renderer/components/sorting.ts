import { DateTime } from 'luxon';

export type SortValue = number | string | null | undefined;

interface SortKey {
  /** The number that the cell starts with. */
  number?: number;
  text: string;
}

const natural = new Intl.Collator('zh', { numeric: true });

/** For columns whose cells choose their own unit. */
const SCALES: [RegExp, number][] = [
  [/^ms\b/, 1e-3],
  [/^(min|分钟)/, 60],
  [/^(h\b|hour|小时)/, 3600],
  [/^(day|天)/, 86_400],
  [/^GB\b/, 1000],
];

/** Rewrites what `format.ts` prints, where its natural order is not its order in time. */
function inTimeOrder(text: string): string {
  const [, printedDay] = /^\w{3},? (\d\d? \w{3,4} \d{4})/.exec(text) ?? [];
  if (printedDay) {
    const day = DateTime.fromFormat(printedDay.replace('Sept', 'Sep'), 'd MMM yyyy', { locale: 'en' });
    return day.toISODate() ?? text;
  }
  if (/^(just now|刚刚)$/.test(text)) return '0';
  // In the hour that autumn repeats, the larger offset comes first.
  return text.replace(
    /\b(\d\d):(\d\d) \(([+-]\d\d)[:\d]*\)/,
    (_, hour: string, minute: string, offset: string) => `${hour}:${100 - Number(offset)}:${minute}`,
  );
}

function keyOf(value: SortValue): SortKey | undefined {
  if (typeof value === 'number') return Number.isNaN(value) ? undefined : { number: value, text: '' };
  const text = inTimeOrder((value ?? '').trim());
  if (/^[–—-]?$/.test(text)) return undefined;
  const [, minus, digits, rest] =
    /^[◆▲▼⚠≈≤≥<>±+\s]*([−-]?)(\d+(?:,\d{3})*(?:\.\d+)?(?:e[+-]\d+)?)\s*(.*)$/s.exec(text) ?? [];
  if (!digits) return { text };
  const scale = SCALES.find(([unit]) => unit.test(rest))?.[1] ?? 1;
  return { number: (minus ? -scale : scale) * Number(digits.replaceAll(',', '')), text: rest };
}

/**
 * The indices of a column's cells in sorted order. Equal cells keep their order, and blanks come last either way, as do
 * the words in a column of numbers.
 */
export function sortedOrder(cells: readonly SortValue[], { isDescending = false, isNumeric = false } = {}): number[] {
  const keys = cells.map(keyOf);
  const direction = isDescending ? -1 : 1;
  return [...keys.keys()].sort((first, second) => {
    const [a, b] = [keys[first], keys[second]];
    if (!a || !b) return Number(!a) - Number(!b);
    const wordsLast = Number(a.number === undefined) - Number(b.number === undefined);
    if (wordsLast) return isNumeric ? wordsLast : direction * wordsLast;
    return direction * ((a.number ?? 0) - (b.number ?? 0) || natural.compare(a.text, b.text));
  });
}
