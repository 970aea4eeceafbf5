import { DAY_MS } from '../../common/time.ts';
import type { Cell } from './table.ts';

export type NumberStyle = 'date' | 'percent' | 'plain';

const SERIAL_OF_1970 = 25_569;
const SERIAL_OF_1904 = 1462;
const SERIAL_OF_10000 = 2_958_466;

const within = (id: number, ...ranges: [number, number][]): boolean =>
  ranges.some(([first, last]) => id >= first && id <= last);

/** What a number format shows, from its code, or from its id where it is built in (27 to 58 are East Asian). */
export function styleOf(id: number, code?: string): NumberStyle {
  if (code === undefined) {
    if (within(id, [14, 22], [27, 36], [45, 47], [50, 58])) return 'date';
    return within(id, [9, 10]) ? 'percent' : 'plain';
  }
  const symbols = code.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?!h+\])[^\]]*\]|general/gi, '');
  if (/[ymdhs]/i.test(symbols)) return 'date';
  return symbols.includes('%') ? 'percent' : 'plain';
}

/** Excel's count of days as ISO text: a time of day up to 1, else a date with its time if it has one. */
export function serialToText(serial: number, from1904 = false): string {
  const days = serial <= 1 ? serial : serial + (from1904 ? SERIAL_OF_1904 : 0) - SERIAL_OF_1970;
  const iso = new Date(Math.round((days * DAY_MS) / 1000) * 1000).toISOString();
  if (serial <= 1) return iso.startsWith('1970-01-02') ? '24:00:00' : iso.slice(11, 19);
  return iso.slice(0, iso.includes('T00:00:00') ? 10 : 19);
}

/** A number as the sheet shows it, so that 0.65 in percent format is not taken for 0.65%. */
export function styledCell(value: number, style: NumberStyle, from1904: boolean): Cell {
  if (!Number.isFinite(value)) return '#NUM!';
  if (style === 'percent') return `${Number((100 * value).toPrecision(15))}%`;
  return style === 'date' && value >= 0 && value < SERIAL_OF_10000 - SERIAL_OF_1904
    ? serialToText(value, from1904)
    : value;
}
