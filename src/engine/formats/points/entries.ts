import { isBlank, type Cell } from '../table/table.ts';
import { addressText } from './addresses.ts';
import { isUnfilled } from './scaling.ts';
import type { Row, Section } from './sections.ts';
import { channelReader, type Named, type Vocabulary } from './vocabulary.ts';

const LONGEST_CHANNEL = 300;

/** A row that names a channel and an address. */
export interface Entry extends Row {
  section: Section;
  named: Named;
  /** The channel and the address as written. */
  cell: Cell;
  typed: string;
}

/** How many rows were left out, for want of each. */
export interface Skipped {
  noChannel: number;
  noAddress: number;
}

export function entriesOf(sections: Section[], vocabulary: Vocabulary): { entries: Entry[]; skipped: Skipped } {
  const read = channelReader(vocabulary);
  const skipped = { noChannel: 0, noAddress: 0 };
  const entries = sections.flatMap((section) =>
    section.rows.flatMap((row) => {
      const { channel, name, address } = section.columns;
      const cell = row.cells[channel ?? name ?? -1] ?? '';
      const named = isBlank(cell) ? { channels: [] } : read(String(cell).slice(0, LONGEST_CHANNEL));
      const typed = addressText(row.cells[address]);
      // A station's own names are not expected to be channels, but a cell under "Channel" is.
      const hasChannel = named.channels.length > 0 || (channel !== undefined && !isUnfilled(cell));
      if (isUnfilled(typed)) skipped.noAddress += Number(named.channels.length > 0);
      else if (hasChannel) return { ...row, section, named, cell, typed };
      else skipped.noChannel += Number(/\d/.test(typed));
      return [];
    }),
  );
  return { entries, skipped };
}
