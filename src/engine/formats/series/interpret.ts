import { InputError, type InputFault } from '../../common/inputError.ts';
import { text, type Text } from '../../common/text.ts';
import { fillShortGaps, type Gap } from '../../series/gaps.ts';
import type { Site } from '../../site/schema.ts';
import { checkLimit } from '../table/limits.ts';
import { candidatesFor, columnFor, wantedFor } from './assign.ts';
import { columnsNamed, isKnownAs } from './columns.ts';
import { listed, refuse } from './faults.ts';
import type { Column } from './frame.ts';
import { gapNotes, readingNote } from './notes.ts';
import { toPerUnit, type Converted, type Wanted } from './perUnit.ts';
import { SeriesTable } from './seriesTable.ts';
import type { Mapping, SeriesSettings } from './settings.ts';
import { bareName, type Unit } from './units.ts';

export interface Source extends Mapping {
  name: string;
  bytes: Uint8Array;
}

export interface ProfileOptions {
  /** Gives the series needed, what 1 per unit is, and the zone of times that have none. */
  site?: Site;
  kind?: 'forecast' | 'actuals';
  /** With no site: also reads the first file's other columns that are plainly per unit, such as the loads of single buses. */
  keepsOthers?: boolean;
  /** Finds what was said about an earlier file like this one. Asked only of a source that has no settings. */
  recall?: (layout: string, name: string) => Mapping | undefined;
}

export interface FileOutcome {
  source: Source;
  table?: SeriesTable;
  faults: InputFault[];
}

/** How far a series got. With neither `converted` nor a fault, it is left out or waits for its file. */
export interface SeriesOutcome {
  wanted: Wanted;
  file?: FileOutcome;
  column?: Column;
  statedUnit?: Unit;
  converted?: Converted;
  gaps: Gap[];
  notes: Text[];
  faults: InputFault[];
}

export interface Interpretation {
  files: FileOutcome[];
  series: SeriesOutcome[];
}

function faultsOf(error: unknown, file: string): InputFault[] {
  if (!(error instanceof InputError)) throw error;
  return error.inFile(file).faults;
}

/** Reads all that can be read of the files, and collects what stands in the way of the rest. */
export async function interpret(sources: Source[], options: ProfileOptions): Promise<Interpretation> {
  const files: FileOutcome[] = [];
  for (const source of sources) files.push(await openFile(source, options));
  const all = wantedFor(options.site);
  checkNames(sources, all);
  let samples = 0;
  const read = (wanted: Wanted): SeriesOutcome => {
    const outcome = readSeries(wanted, all, files, options);
    checkLimit('cells', (samples += outcome.converted?.values.length ?? 0));
    return outcome;
  };
  const series = all.map(read);
  const others = options.keepsOthers && !options.site ? othersIn(files[0], series).map(read) : [];
  return { files, series: [...series, ...others.filter(({ converted }) => converted?.unit === 'pu')] };
}

function othersIn({ table, faults }: FileOutcome, series: SeriesOutcome[]): Wanted[] {
  const spare = faults.length
    ? []
    : (table?.columns ?? []).filter((column) => !series.some((one) => one.column === column));
  return spare
    .filter(
      ({ name }) =>
        /^\p{L}/u.test(name) &&
        !(name in Object.prototype) &&
        !series.some(({ wanted }) => wanted.name === bareName(name)),
    )
    .map((column) => ({
      name: column.name,
      kind: (['pv', 'wind'] as const).find((kind) => isKnownAs(column, kind)) ?? 'load',
      isRequired: false,
    }));
}

async function openFile(source: Source, { site, recall }: ProfileOptions): Promise<FileOutcome> {
  const outcome: FileOutcome = { source, faults: [] };
  try {
    outcome.table = await SeriesTable.open(source.bytes, source.settings ?? {}, site?.timeZone);
    const mapping = source.settings ? undefined : recall?.(outcome.table.layout, source.name);
    if (mapping)
      [outcome.source, outcome.table] = [{ ...source, ...mapping }, outcome.table.with(mapping.settings ?? {})];
    outcome.table.check();
  } catch (error) {
    outcome.faults = faultsOf(error, source.name);
  }
  return outcome;
}

function checkNames(sources: Source[], all: Wanted[]): void {
  const names = all.map(({ name }) => name);
  const unknown = sources.flatMap(({ series }) => Object.keys(series ?? {})).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw refuse(
    'unknownSeries',
    text(`series ${listed([unknown])}`, `序列 ${listed([unknown])}`),
    text('There is no such series to read.', '没有这个序列。'),
    text(`Use one of ${listed(names)}.`, `请使用以下名称之一：${listed(names)}。`),
  );
}

const settingsIn = ({ source }: FileOutcome, name: string): SeriesSettings | undefined =>
  source.series && Object.hasOwn(source.series, name) ? source.series[name] : undefined;

function readSeries(wanted: Wanted, all: Wanted[], files: FileOutcome[], options: ProfileOptions): SeriesOutcome {
  const outcome: SeriesOutcome = { wanted, gaps: [], notes: [], faults: [] };
  const assigned = files.find((file) => settingsIn(file, wanted.name));
  const settings = (assigned && settingsIn(assigned, wanted.name)) ?? {};
  if (settings.column === null && !wanted.isRequired) return outcome;
  if (!assigned && files.some(({ faults }) => faults.length)) return outcome;
  const found = assigned ?? files.find(({ table }) => table && candidatesFor(table, wanted, all).length);
  const file = (outcome.file = found ?? (wanted.isRequired ? files[0] : undefined));
  if (!file?.table || file.faults.length) return outcome;
  const rivals = all.filter(
    (other) =>
      other !== wanted &&
      (settingsIn(file, other.name) ||
        (!assigned && other.isRequired && !files.some((any) => settingsIn(any, other.name)))),
  );
  try {
    const column = (outcome.column = columnFor(file.table, wanted, all, settings, rivals.length === 0));
    convert(outcome, file.table, column, settings, options);
  } catch (error) {
    const faults = faultsOf(error, file.source.name);
    const isUnused = options.site !== undefined && !wanted.isRequired && wanted.kind !== 'price' && !assigned;
    return isUnused ? { wanted, gaps: [], notes: [], faults: [] } : { ...outcome, faults };
  }
  return outcome;
}

function convert(
  outcome: SeriesOutcome,
  table: SeriesTable,
  column: Column,
  settings: SeriesSettings,
  { kind, site }: ProfileOptions,
): void {
  const { wanted } = outcome;
  const { grid } = table;
  const samples = table.samplesOf(column);
  outcome.statedUnit = samples.unit;
  const converted = toPerUnit({ wanted, column, grid, samples, settings, dropsStrays: kind === 'actuals' });
  const holds = kind === 'actuals' || wanted.kind === 'price';
  outcome.converted = converted;
  outcome.gaps = fillShortGaps(converted.values, grid.stepMinutes, holds ? 'hold' : 'line');
  const isAsItStands =
    columnsNamed(table.frame.columns, wanted.name).includes(column) && ['pu', 'perKWh'].includes(converted.unit);
  outcome.notes = [
    ...(isAsItStands ? [] : [readingNote(wanted, column, converted, site?.currency)]),
    ...samples.notes,
    ...converted.notes,
    ...gapNotes(wanted.name, grid, outcome.gaps),
  ];
}
