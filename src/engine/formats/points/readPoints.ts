import { InputError, type InputFault } from '../../common/inputError.ts';
import type { Text } from '../../common/text.ts';
import { decimalMarkOf } from '../table/numbers.ts';
import { readTable } from '../table/readTable.ts';
import { isBlank, shown, type Cell, type Table } from '../table/table.ts';
import { addressIn, addressText, isMarkedHex, isOpen, isPlainlyHex, looksHex, spoiltHex } from './addresses.ts';
import { entriesOf, type Entry, type Skipped } from './entries.ts';
import * as faults from './faults.ts';
import type { Radix } from './headings.ts';
import { invertedScaling, isInverted } from './inversion.ts';
import { invertedNotes, LETTERS_NOTE, layoutNotes, unscaledNotes } from './notes.ts';
import { scalingOf, type Mark, type Scaling } from './scaling.ts';
import { sectionsOf, type Section } from './sections.ts';
import type { Vocabulary } from './vocabulary.ts';

const MOST_FAULTS = 20;

export interface ListedPoint extends Scaling {
  channel: string;
  address: number;
}

export interface PointList {
  points: ListedPoint[];
  skipped: Skipped;
  /** How addresses were read where the file does not settle it. Null if it does. */
  radix: Radix | null;
  /** What was assumed or left unread. */
  notes: Text[];
}

const addressesOf = ({ rows, columns }: Section): string[] =>
  rows.map(({ cells }) => addressText(cells[columns.address]));

/** For the columns that do not say. Decimal is taken only where nothing in the file speaks for hexadecimal. */
function openRadixOf(sections: Section[], entries: Entry[], chosen?: Radix): Radix | null {
  const open = entries.filter(({ section, typed }) => !section.radix && isOpen(typed));
  if (!open.length) return null;
  if (chosen) return chosen;
  const doubted = open.find(({ typed }) => looksHex(typed));
  const hasHex = sections.some(
    (section) =>
      section.radix === 'hex' ||
      (!section.radix &&
        addressesOf(section).some((typed) => isMarkedHex(typed) || (isOpen(typed) && looksHex(typed)))),
  );
  // 16385 is 4001H, and no list has hexadecimal addresses of five digits beside those of four.
  const { place, typed } = doubted ?? (hasHex ? open.find(({ typed }) => typed.length < 5) : undefined) ?? {};
  if (place && typed) throw new InputError(faults.openRadix(place, typed));
  return 'decimal';
}

function markOf({ separator }: Table, entries: Entry[]): Mark {
  const cells = entries.flatMap(({ cells, section: { columns } }) =>
    [columns.scale, columns.offset].map((column) => cells[column ?? -1]),
  );
  const mark = decimalMarkOf(cells) ?? '.';
  if (mark !== 'ambiguous') return mark;
  return separator === ';' || cells.some((cell) => String(cell).includes(',')) ? 'unclear' : '.';
}

/** The rows of hexadecimal columns that a spreadsheet has spoilt, each with what was typed. */
function spoiltRows(sections: Section[]): Map<Cell[], string> {
  const spoilt = new Map<Cell[], string>();
  for (const section of sections) {
    let previous: number | undefined;
    for (const [index, typed] of addressesOf(section).entries()) {
      const meant = spoiltHex(typed, previous);
      if (meant) spoilt.set(section.rows[index].cells, meant);
      previous = addressIn(meant ?? typed, 'hex');
    }
  }
  return spoilt;
}

function pointReader(
  vocabulary: Vocabulary,
  { radix, mark, spoilt }: { radix: Radix; mark: Mark; spoilt: Map<Cell[], string> },
): (entry: Entry) => ListedPoint | (() => InputFault) {
  const firstPlaces = new Map<string | number, Text>();
  let firstStation: Cell | undefined;
  // A fault is worded only if it is shown, since that of an unknown channel searches the whole site.
  return (entry) => {
    const { place, cells, section, named, cell, typed } = entry;
    const channel = named.channels.at(0);
    if (!channel) return () => faults.fault('channel', place, ...vocabulary.unknown(shown(cell)));
    if (named.channels.length > 1) return () => faults.unclearChannel(place, cell, named.channels);
    const meant = spoilt.get(cells);
    if (meant) return () => faults.spoiltAddress(place, typed, meant);
    const address = addressIn(typed, section.radix ?? radix);
    if (address === undefined) return () => faults.badAddress(place, cells[section.columns.address]);

    const station = cells[section.columns.station ?? -1];
    const first = isBlank(station) ? undefined : (firstStation ??= station);
    if (first !== undefined && addressText(first) !== addressText(station))
      return () => faults.otherStation(place, station, first);
    const [sameChannel, sameAddress] = [channel.label, address].map((key) => firstPlaces.get(key));
    if (sameChannel && !vocabulary.mayRepeat) return () => faults.channelTwice(place, channel, sameChannel);
    if (sameAddress) return () => faults.addressTwice(place, address, sameAddress);
    firstPlaces.set(channel.label, place).set(address, place);

    const scaling = scalingOf(entry, section, { channel, named: named.unit, mark });
    if ('code' in scaling) return () => scaling;
    if (!vocabulary.isScaled && (scaling.scale !== 1 || scaling.offset !== 0)) return () => faults.notScaled(place);
    const inverts = isInverted(entry);
    if (inverts === undefined) return () => faults.badInvert(place, cells[section.columns.invert ?? -1]);
    if (inverts && !vocabulary.isScaled) return () => faults.notInverted(place);
    const applied = inverts ? invertedScaling(entry, scaling) : scaling;
    return 'code' in applied ? () => applied : { channel: channel.label, address, ...applied };
  };
}

/** A point list from CSV, XLSX or XLS. `radix` is that of addresses where the file does not settle it. */
export async function readPoints(
  bytes: Uint8Array,
  vocabulary: Vocabulary,
  { radix: chosen, mostPoints = Infinity }: { radix?: Radix; mostPoints?: number } = {},
): Promise<PointList> {
  const table = await readTable(bytes);
  const sheets = table.sheets.map((sheet) => ({ ...sheet, sections: sectionsOf(sheet) }));
  const sections = sheets.flatMap(({ sections }) => sections);
  if (!sections.some(({ columns }) => (columns.channel ?? columns.name) !== undefined))
    throw new InputError(faults.noHeader());
  const lettered = sections.filter((section) => !section.radix && isPlainlyHex(addressesOf(section)));
  for (const section of lettered) section.radix = 'hex';

  const { entries, skipped } = entriesOf(sections, vocabulary);
  const used = new Set(entries.map(({ section }) => section));
  for (const { header, repeated, columns } of sections)
    if (repeated && (columns.channel ?? columns.name) !== undefined)
      throw new InputError(faults.repeatedHeading(header.place, repeated));
  if (!entries.length) throw new InputError(faults.noPoints());
  if (entries.length > mostPoints) throw new InputError(faults.tooMany(entries.length, mostPoints));

  const radix = openRadixOf(sections, entries, chosen);
  const spoilt = spoiltRows([...used].filter((section) => (section.radix ?? radix) === 'hex'));
  const read = entries.map(
    pointReader(vocabulary, { radix: radix ?? 'decimal', mark: markOf(table, entries), spoilt }),
  );
  const wrong = read.filter((one) => typeof one === 'function');
  if (wrong.length)
    throw new InputError([
      ...wrong.slice(0, MOST_FAULTS).map((faultOf) => faultOf()),
      ...(wrong.length > MOST_FAULTS ? [faults.moreFaults(wrong.length)] : []),
    ]);

  const unused = sheets.filter(({ rows, sections }) => rows.length && !sections.some((section) => used.has(section)));
  const notes = [
    ...(lettered.some((section) => used.has(section)) ? [LETTERS_NOTE] : []),
    ...unscaledNotes(entries),
    ...invertedNotes(entries),
    ...layoutNotes([...used], unused),
  ];
  return { points: read.filter((one) => typeof one !== 'function'), skipped, radix, notes };
}
