import { text } from '../../../common/text.ts';
import { addDays, DAY_MS, HOUR_MS, MINUTE_MS } from '../../../common/time.ts';
import type { PackedSheet } from '../../table/rows.ts';
import { isBlank, rowPlace, WHOLE_FILE, type Cell } from '../../table/table.ts';
import { ask, refuse } from '../faults.ts';
import type { FileSettings } from '../settings.ts';
import { parseDate } from '../times/dates.ts';
import { dated, parseZone, StampReader, type Stamp } from '../times/stamps.ts';
import { badTime, bodyOf, firstDataRow, hasValue } from './body.ts';
import type { Column, Frame } from './frame.ts';
import { headerOf, type Header } from './header.ts';
import { numberPeriods } from './periods.ts';
import { anchorOf, SAMPLE_ROWS, type Anchor } from './timeColumns.ts';
import { timeOfDayOf, type TimeOfDay } from './timeOfDay.ts';
import { periodColumnsOf, wideEntries, type PeriodColumns } from './wideLayout.ts';

const MOST_SERIES_A_DAY = 10;

/** A sheet in which times were found. */
export interface Located extends Header {
  sheet: PackedSheet;
  anchor: Anchor;
  firstRow: number;
  reader: StampReader;
}

export function locate(sheet: PackedSheet): Located | undefined {
  const reader = new StampReader();
  const anchor = anchorOf(sheet.rows, reader);
  if (!anchor) return undefined;
  const firstRow = firstDataRow(sheet.rows, anchor.columns, (row) => anchor.read(row) !== undefined);
  if (firstRow < 0) return undefined;
  return { sheet, anchor, firstRow, reader, ...headerOf(sheet.rows, firstRow, anchor.columns[0]) };
}

export function frameOf(located: Located, settings: FileSettings): Frame {
  const { sheet, anchor, firstRow, names, preamble } = located;
  checkRowAbove(located);
  const sample = sheet.rows
    .slice(firstRow, firstRow + SAMPLE_ROWS)
    .filter((row) => hasValue(row, anchor.columns) || anchor.read(row));
  const stamps = sample.flatMap((row) => anchor.read(row) ?? []);
  const areDays = stamps.every(({ date, clockMs }) => date && !clockMs);
  const { slots, timeOfDay } = areDays ? withinDays(located, sample, stamps) : {};
  const own = [anchor.columns[0], ...(timeOfDay?.columns.slice(0, 1) ?? [])];
  const described = {
    preamble,
    timeHeader: own.map((i) => names[i] ?? '').join(' '),
    timeSample: sample.flatMap((row) => own.map((i) => row[i])).join(' '),
  };
  if (!slots) return { ...described, ...longEntries(located, sample, timeOfDay, settings) };
  const body = bodyOf(sheet.rows, firstRow, own, carryingDate(anchor));
  const title = [sheet.name, ...preamble.flat(), names[own[0]]].join(' ');
  const entries = wideEntries(sheet.rows, body, slots, own[0], title);
  return { ...described, ...entries, marksStart: true, stepMinutes: slots.stepMinutes };
}

/** Where the dates have no times, a day's periods run down a column or along its row. */
function withinDays(
  { names, anchor, reader }: Located,
  sample: Cell[][],
  days: Stamp[],
): { slots?: PeriodColumns; timeOfDay?: TimeOfDay } {
  const slots = periodColumnsOf(names, sample[0], anchor.columns[0], reader);
  const timeOfDay = timeOfDayOf(sample, names, [...anchor.columns, ...(slots?.columns ?? [])], reader);
  // Columns `bus1` to `bus24` look like hours too, but then each day has many rows.
  const rowsPerDay = sample.length / new Set(days.map(({ date }) => date?.source)).size;
  return slots && !(timeOfDay && rowsPerDay > MOST_SERIES_A_DAY) ? { slots } : { timeOfDay };
}

/** A first row whose time is broken would otherwise pass for the header. */
function checkRowAbove({ sheet, firstRow, anchor, names }: Located): void {
  const name = names[anchor.columns[0]] ?? '';
  if (/^\d.{5}/.test(name) && hasValue(names, anchor.columns))
    throw badTime(
      sheet.rows.slice(0, firstRow).findLastIndex((row) => !row.every(isBlank)),
      name,
    );
}

/** Merged cells, and many typists, give a date once for all its rows. */
function carryingDate(anchor: Anchor): (row: Cell[]) => Stamp | undefined {
  let last: Stamp | undefined;
  return (row) => {
    if (isBlank(row[anchor.columns[0]])) return hasValue(row, anchor.columns) ? last : undefined;
    const stamp = anchor.read(row);
    last = stamp ?? last;
    return stamp;
  };
}

function longEntries(
  { sheet, anchor, firstRow, names }: Located,
  sample: Cell[][],
  timeOfDay: TimeOfDay | undefined,
  settings: FileSettings,
): Pick<Frame, 'stamps' | 'rows' | 'columns' | 'marksStart' | 'stepMinutes'> {
  const offsetColumn = sample[0].findIndex((cell) =>
    /^(UTC|GMT)?[+-]\d\d:\d\d$|^(UTC|GMT)([+-]\d+)?$/.test(String(cell)),
  );
  const timeColumns = [...anchor.columns, ...(timeOfDay?.columns ?? [])];
  const periods: number[] = [];
  const dayOf = carryingDate(anchor);
  const timeOf = (row: Cell[]): Stamp | undefined => {
    const day = dayOf(row);
    const time = timeOfDay?.read(row);
    if (!day || time === undefined) return undefined;
    if (typeof time === 'number') periods.push(time);
    return typeof time === 'number' ? day : dated(time, day.date);
  };
  const timeWidth = Math.max(...timeColumns) + 1;
  const { rows, times } = bodyOf(sheet.rows, firstRow, timeColumns, timeOfDay ? timeOf : anchor.read, timeWidth);
  const periodName = names[timeOfDay?.columns[0] ?? -1];
  const stepMinutes = periods.length ? numberPeriods(times, periods, periodName, settings) : undefined;
  if (!times[0].date) addDates(times, settings.firstDay);
  const undated = times.findIndex(({ date }) => !date);
  if (undated >= 0) throw badTime(rows[undated], String(sheet.rows.cell(rows[undated], anchor.columns[0])));
  if (offsetColumn >= 0)
    times.forEach(
      (stamp, i) => (stamp.offsetMinutes ??= parseZone(String(sheet.rows.cell(rows[i], offsetColumn)))?.offsetMinutes),
    );
  takeOffsetsAsEnds(times);
  const marksStart =
    anchor.hasEnd || Boolean(timeOfDay?.hasEnd) || periods.length > 0 || times[0].endClockMs !== undefined;
  return { stamps: times, rows, columns: valueColumns(sheet, rows, names, timeColumns), marksStart, stepMinutes };
}

function valueColumns(sheet: PackedSheet, rows: number[], names: string[], timeColumns: number[]): Column[] {
  const wider = sheet.rows.widest > names.length ? rows : [];
  const width = wider.reduce((most, row) => Math.max(most, sheet.rows.widthOf(row)), names.length);
  return Array.from({ length: width }, (_, i): Column => ({
    name: names[i] || `#${i + 1}`,
    number: i + 1,
    cellAt: (entry) => sheet.rows.cell(rows[entry], i),
    rowAt: (entry) => rows[entry],
    plainNumbers: (mark) => sheet.rows.plainNumbers?.(rows, i, mark),
  })).filter((_, i) => !timeColumns.includes(i));
}

/** `2018-06-21 04:00-05:00` has an offset, unless what follows the dash keeps pace with the clock. */
function takeOffsetsAsEnds(stamps: Stamp[]): void {
  const endOf = ({ offsetMinutes = NaN, endClockMs }: Stamp): number => endClockMs ?? -offsetMinutes * MINUTE_MS;
  const isDashed = (stamp: Stamp): boolean => stamp.endClockMs === undefined;
  const keepsPace = stamps.every(
    (stamp) => !isDashed(stamp) || (endOf(stamp) >= 0 && Math.abs(endOf(stamp) - (stamp.clockMs ?? 0)) <= 2 * HOUR_MS),
  );
  if (!keepsPace || stamps.every((stamp) => endOf(stamp) === endOf(stamps[0]))) return;
  for (const stamp of stamps.filter(isDashed)) [stamp.endClockMs, stamp.offsetMinutes] = [endOf(stamp), undefined];
}

function addDates(stamps: Stamp[], firstDay: string | undefined): void {
  if (!firstDay)
    throw ask(
      'firstDay',
      WHOLE_FILE,
      text('It has times of day but no dates.', '文件中只有时刻，没有日期。'),
      text(
        'Give the date of its first row (--first-day YYYY-MM-DD).',
        '请指定第一行的日期（--first-day YYYY-MM-DD）。',
      ),
    );
  let [day, date] = [firstDay, parseDate(firstDay)];
  stamps.forEach((stamp, i) => {
    if ((stamps[i - 1]?.clockMs ?? 0) - (stamp.clockMs ?? 0) > DAY_MS / 2) date = parseDate((day = addDays(day, 1)));
    stamp.date = date;
  });
}

/** In separated text, a number past the last header means that a cell was split and the rest have moved. */
export function checkWidths({ sheet, names }: Located, frame: Frame, separator: string): void {
  if (!names.length || sheet.rows.widest <= names.length) return;
  const row = frame.rows.find(
    (i) => sheet.rows.widthOf(i) > names.length && hasValue(sheet.rows.row(i).slice(names.length), []),
  );
  if (row === undefined) return;
  throw refuse(
    'extraCells',
    rowPlace(row),
    text(
      `It has ${sheet.rows.widthOf(row)} cells, and the header has ${names.length}.`,
      `该行有 ${sheet.rows.widthOf(row)} 个单元格，而表头只有 ${names.length} 个。`,
    ),
    separator === ','
      ? text(
          'Put numbers that hold a comma in quotes, or separate with semicolons.',
          '请给含逗号的数字加引号，或改用分号分隔。',
        )
      : text('Give every column a header.', '请为每一列填写表头。'),
  );
}
