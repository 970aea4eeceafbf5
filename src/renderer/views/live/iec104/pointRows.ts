import { searchKey } from '../../../../engine/common/typed/characters.ts';
import { objectAddressOf, shownAddress } from '../../../../engine/common/typed/objectAddress.ts';
import type { ChannelUnit } from '../../../../engine/measurements/quantities.ts';
import type { OrderChannel } from '../../../../engine/realtime/orderChannels.ts';
import { t } from '../../../locales/iec104.ts';

/** A point while it is edited. Rows are replaced and never changed, so that thousands need no watching. */
export interface PointRow {
  channel: string;
  /** As typed. */
  address: string;
  scale?: number;
  offset?: number;
  unit?: ChannelUnit;
}

export type PointField = keyof PointRow;

export interface RowFault {
  index: number;
  field: PointField;
  message: string;
}

export const rowOf = (point: Omit<PointRow, 'address'> & { address: number }): PointRow => ({
  ...point,
  address: String(point.address),
});

const hexOf = (address: number): string => `${address.toString(16).toUpperCase().padStart(4, '0')}H`;
const isHex = (typed: string): boolean => /[hx]/.test(searchKey(typed));

/** Decimal for what is typed in hexadecimal, and the reverse. */
export function otherSpelling(typed: string): string {
  const address = objectAddressOf(typed);
  if (address === undefined) return '';
  return isHex(typed) ? String(address) : hexOf(address);
}

/** The first free address from `from` on, spelt as that is. */
export function freeAddress(rows: readonly PointRow[], from = rows.at(-1)?.address ?? ''): string {
  const taken = new Set(rows.map(({ address }) => objectAddressOf(address)));
  let address = objectAddressOf(from);
  if (address === undefined) return '';
  while (taken.has(address)) address++;
  return isHex(from) ? hexOf(address) : String(address);
}

/** Adds these set points at free addresses, in the blocks that Chinese control systems expect. */
export function withSetPoints(
  rows: readonly PointRow[],
  channels: Pick<OrderChannel, 'label' | 'quantity'>[],
): PointRow[] {
  const taken = new Set(rows.map(({ address }) => objectAddressOf(address)));
  const next = { state: 0x0001, value: 0x4001 };
  const added = channels.map(({ label, quantity }) => {
    const block = quantity === 'on' ? 'state' : 'value';
    while (taken.has(next[block])) next[block]++;
    return { channel: label, address: hexOf(next[block]++) };
  });
  return [...rows, ...added];
}

/** Of every row, since a form checks only the fields that are on screen. */
export function rowFaults(rows: readonly PointRow[], isScaled: boolean): RowFault[] {
  const firstAt = new Map<number, number>();
  return rows.flatMap(({ address: typed, scale }, index): RowFault | [] => {
    const address = objectAddressOf(typed);
    if (address === undefined) return { index, field: 'address', message: t('badAddress') };
    const first = firstAt.get(address);
    if (first !== undefined) return { index, field: 'address', message: t('addressTaken', { number: first + 1 }) };
    firstAt.set(address, index);
    return isScaled && !scale ? { index, field: 'scale', message: t('badScale') } : [];
  });
}

/** A channel that the list has keeps its place and takes the new row. The others go to the end. */
export function mergedRows(rows: readonly PointRow[], added: readonly PointRow[]): PointRow[] {
  const [before, after] = [rows, added].map((list) => Map.groupBy(list, ({ channel }) => channel));
  return [...new Map([...before, ...after]).values()].flat();
}

/** The places of the rows whose name, label or address, in either spelling, holds every word. */
export function findRows(rows: readonly PointRow[], query: string, nameOf: (label: string) => string): number[] {
  // Chinese is typed without spaces, so a change of script ends a word too.
  const words = searchKey(query).match(/\p{Script=Han}+|[^\s\p{Script=Han}]+/gu);
  if (!words) return [...rows.keys()];
  return rows.flatMap(({ channel, address: typed }, index) => {
    const address = objectAddressOf(typed);
    const spellings = address === undefined ? typed : `${shownAddress(address)} 0x${address.toString(16)}`;
    const text = searchKey(`${nameOf(channel)} ${channel} ${spellings}`);
    return words.every((word) => text.includes(word)) ? index : [];
  });
}
