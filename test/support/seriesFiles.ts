import * as XLSX from '@e965/xlsx';
import { DateTime } from 'luxon';

export const ZONE = 'Europe/Brussels';

export const bytesOf = (content: string | Uint8Array) => (typeof content === 'string' ? Buffer.from(content) : content);

export interface Sample {
  start: DateTime;
  end: DateTime;
  value: number;
}

/** Whole local days in which every sample has a value of its own, so that any shift or swap shows. */
export function samplesOf(day: string, days: number, stepMinutes: number, zone = ZONE): Sample[] {
  const first = DateTime.fromISO(day, { zone, locale: 'en-US' });
  const count = first.plus({ days }).diff(first, 'minutes').minutes / stepMinutes;
  return Array.from({ length: count }, (_, i) => ({
    start: first.plus({ minutes: i * stepMinutes }),
    end: first.plus({ minutes: (i + 1) * stepMinutes }),
    value: (2 * i + 1001) / 10_000,
  }));
}

export const csvOf = (header: string, samples: Sample[], rowOf: (sample: Sample, i: number) => string) =>
  `${[header, ...samples.map(rowOf)].join('\n')}\n`;

export const iso = (time: DateTime) => time.toISO({ suppressMilliseconds: true })!;

/** The clock time as Excel counts it. */
export const serialOf = (time: DateTime) => (time.toMillis() / 60_000 + time.offset) / 1440 + 25_569;

export const formatted = (value: number, format: string) => ({ t: 'n', v: value, z: format });

/** Written by SheetJS, which shares no code with our XLSX reader. */
export function workbookOf(
  sheets: Record<string, unknown[][]>,
  options: XLSX.WritingOptions & { date1904?: boolean } = {},
): Buffer {
  const book = XLSX.utils.book_new();
  for (const [name, rows] of Object.entries(sheets))
    XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet(rows), name);
  const Sheets = book.SheetNames.map((name) => ({ name, Hidden: name === 'hidden' ? (1 as const) : (0 as const) }));
  book.Workbook = { WBProps: { date1904: options.date1904 }, Sheets };
  return XLSX.write(book, { type: 'buffer', bookType: 'xlsx', ...options });
}
