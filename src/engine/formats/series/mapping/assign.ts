import { inChinese } from '../../../common/seriesNames.ts';
import { text } from '../../../common/text.ts';
import { columnsOf } from '../../../site/columns.ts';
import type { Site } from '../../../site/schema.ts';
import type { Column } from '../layout/frame.ts';
import type { SeriesTable } from '../seriesTable.ts';
import type { SeriesSettings } from '../settings.ts';
import type { Wanted } from '../values/perUnit.ts';
import { holdsAnything } from '../values/values.ts';
import { chosenColumn, columnsNamed, isKnownAs, soundsLikeAnother, whichColumn, type WantedKind } from './columns.ts';

const STANDARD = ['load', 'pv', 'wind', 'price'] as const;

/** The series that a site needs, then the standard ones that it can do without. */
export function wantedFor(site: Site | undefined): Wanted[] {
  const needed = site ? columnsOf(site).map((column) => ({ ...column, isRequired: true })) : [];
  const tariffPerKwh = site && Math.max(...site.tariff.map(({ price }) => Math.abs(price)));
  const others = STANDARD.filter((name) => !needed.some((series) => series.name === name));
  return [...needed, ...others.map((name) => ({ name, kind: name as WantedKind, isRequired: false, tariffPerKwh }))];
}

/** The columns that could be a series: those with its name, else those whose header speaks of it. */
export function candidatesFor(table: SeriesTable, { name }: Wanted, all: Wanted[]): Column[] {
  // A column of text counts too: a price that cannot be read must not leave the tariff in force unnoticed.
  const named = columnsNamed(table.frame.columns, name).filter((column) => holdsAnything(table.frame, column));
  if (named.length) return named;
  const known = table.columns.filter((column) => isKnownAs(column, name) && !soundsLikeAnother(column, name));
  const claimed = new Set(known.length ? all.flatMap((other) => columnsNamed(table.columns, other.name)) : []);
  return known.filter((column) => !claimed.has(column));
}

/** A series' column in a file. `isAlone` says that no other series can be meant by a file's only column. */
export function columnFor(
  table: SeriesTable,
  wanted: Wanted,
  all: Wanted[],
  settings: SeriesSettings,
  isAlone: boolean,
): Column {
  const { name } = wanted;
  const flag = `--column ${name}=NAME`;
  if (typeof settings.column === 'string') return chosenColumn(table, settings.column, flag);
  const candidates = candidatesFor(table, wanted, all);
  if (candidates.length === 1) return candidates[0];
  if (candidates.length)
    throw whichColumn(
      table,
      candidates,
      text(`Several columns could be ${name}.`, `有多列可能是${inChinese(name)}。`),
      flag,
    );
  const [only, second] = table.columns;
  if (isAlone && only && !second && !soundsLikeAnother(only, wanted.kind)) return only;
  const cause = text(`The column "${name}" is missing or has no numbers.`, `缺少“${name}”列，或该列没有数值。`);
  throw whichColumn(table, table.columns, cause, `${flag}, --file ${name}=FILE`);
}
