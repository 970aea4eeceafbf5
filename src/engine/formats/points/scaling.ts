import type { InputFault } from '../../common/inputError.ts';
import type { ChannelUnit } from '../../measurements/quantities.ts';
import { parseNumber, type DecimalMark } from '../table/numbers.ts';
import type { Cell } from '../table/table.ts';
import * as faults from './faults.ts';
import { FIELDS } from './headings.ts';
import type { Row, Section } from './sections.ts';
import { unitNamed, type PointChannel } from './vocabulary.ts';

export interface Scaling {
  scale: number;
  offset: number;
  unit?: ChannelUnit;
}

/** `unclear`: the file has only numbers such as `1,000`, and nothing else tells its decimal mark. */
export type Mark = DecimalMark | 'unclear';

/** Blank, or what people write for blank. */
export const isUnfilled = (cell: Cell | undefined): boolean =>
  /^(?:[-–—/\\]*|n\/?a|none|spare|reserved?|unused|not used|无|备用|预留|保留|未用)$/i.test(String(cell ?? ''));

function numberIn(cell: Cell, mark: DecimalMark): number {
  const [, over, under] = /^([^/]+)\/([^/]+)$/.exec(String(cell)) ?? [];
  return under ? parseNumber(over.trim(), mark) / parseNumber(under.trim(), mark) : parseNumber(cell, mark);
}

function factorOf(
  { place, cells }: Row,
  { columns }: Section,
  field: 'scale' | 'offset',
  mark: Mark,
): number | InputFault {
  const cell = cells[columns[field] ?? -1];
  if (isUnfilled(cell)) return field === 'scale' ? 1 : 0;
  const value = numberIn(cell, mark === 'unclear' ? '.' : mark);
  if (!Number.isFinite(value)) return faults.badNumber(place, FIELDS[field].heading, cell);
  return mark === 'unclear' && value !== numberIn(cell, ',') ? faults.unclearNumber(place, cell) : value;
}

/** `named` is the unit that followed the channel's name. */
export function scalingOf(
  row: Row,
  section: Section,
  { channel, named, mark }: { channel: PointChannel; named?: ChannelUnit; mark: Mark },
): Scaling | InputFault {
  const scale = factorOf(row, section, 'scale', mark);
  if (typeof scale !== 'number') return scale;
  const offset = factorOf(row, section, 'offset', mark);
  if (typeof offset !== 'number') return offset;
  if (scale === 0) return faults.zeroScale(row.place);

  const cell = row.cells[section.columns.unit ?? -1];
  const written = unitNamed(String(cell ?? ''));
  // A state or a position has no unit, so a word such as 档 changes nothing.
  if (!written && !isUnfilled(cell) && channel.units.length) return faults.badUnit(row.place, cell, channel);
  if (written && named && written !== named) return faults.twoUnits(row.place);
  const unit = written ?? named;
  if (unit && !channel.units.includes(unit)) return faults.badUnit(row.place, written ? cell : unit, channel);
  return { scale, offset, ...(unit && { unit }) };
}
