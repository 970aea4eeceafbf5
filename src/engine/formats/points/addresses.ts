import { halfWidth } from '../../common/typed/characters.ts';
import { objectAddressOf } from '../../common/typed/objectAddress.ts';
import type { Cell } from '../table/table.ts';
import type { Radix } from './headings.ts';

/** Without what a spreadsheet adds: `="0001"`, `'0001`, `16,385` or `16385.0`. */
export const addressText = (cell: Cell | undefined): string =>
  halfWidth(String(cell ?? '').slice(0, 80))
    .replace(/^="(.*)"$|^'(.*)$/, '$1$2')
    .replace(/^[1-9]\d{0,2}([,.' ])\d{3}(?:\1\d{3})?$/, (grouped) => grouped.replace(/\D/g, ''))
    .replace(/^(\d+)[.,]00?$/, '$1')
    .replace(/ (?=h$)/i, '');

const isBare = (typed: string): boolean => /^[\da-f]+$/i.test(typed);

export const addressIn = (typed: string, radix: Radix): number | undefined =>
  objectAddressOf(radix === 'hex' && isBare(typed) ? `${typed}H` : typed);

/** It has no `H` or `0x`, and the radix changes its value. */
export const isOpen = (typed: string): boolean => isBare(typed) && !/^0*\d$/.test(typed);

/** `400A` among addresses of up to four digits. Among longer ones a letter is more likely a slip. */
export function isPlainlyHex(column: string[]): boolean {
  const bare = column.filter(isBare);
  return bare.some((typed) => /^\d.*[a-f]/i.test(typed)) && bare.every((typed) => typed.length <= 4);
}

/** Chinese lists start measurements at 4001H, controls at 6001H and states at 0001H, and often leave the H out. */
export const looksHex = (typed: string): boolean => /^(?:[46]\d{3}|0\d{3}|.*[a-f].*)$/i.test(typed);

export const isMarkedHex = (typed: string): boolean => !isBare(typed) && objectAddressOf(typed) !== undefined;

/** A spreadsheet takes `40E1` for 40 × 10¹. Gives what was typed, if the cell is that of the address after `previous`. */
export function spoiltHex(typed: string, previous: number | undefined): string | undefined {
  const next = previous === undefined ? '' : (previous + 1).toString(16).toUpperCase().padStart(4, '0');
  const isSpoilt = /^\d+E\d+$/.test(next) && !/^\d+e\d+$/i.test(typed) && Number(typed || NaN) === Number(next);
  return isSpoilt ? next : undefined;
}
