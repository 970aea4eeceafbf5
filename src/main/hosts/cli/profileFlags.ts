import { InvalidArgumentError, Option, type Command } from 'commander';
import type { ProfileOptions } from '../../../engine/formats/series/mapping/outcome.ts';
import { DATE_ORDERS, type FileSettings, type SeriesSettings } from '../../../engine/formats/series/settings.ts';
import { zoneNamed } from '../../../engine/formats/series/times/fileZone.ts';
import { UNIT_INFO, unitIn, UNITS } from '../../../engine/formats/series/values/units.ts';
import { WEATHER_COLUMNS } from '../../../engine/forecast/dayAhead/request.ts';
import type { Profiles } from '../../../engine/series/profiles.ts';
import { readProfilesFile, readWeatherFile, type SeriesChoice } from '../../files/profileFile.ts';
import { integerBetween, numberBetween, parseDay } from './flags.ts';
import { printable } from './output.ts';

type Kind = NonNullable<ProfileOptions['kind']> | 'weather';

/** One use of a flag: `--time-zone actuals.pv=UTC` has a kind and a series. */
class Scoped {
  readonly kind?: Kind;
  readonly series?: string;
  readonly choice: SeriesChoice;

  constructor(scope: string, choice: SeriesChoice) {
    const [, kind, series] = /^(?:(forecast|actuals|weather)(?:\.|$))?(.*)$/s.exec(scope) ?? [];
    this.kind = kind as Kind | undefined;
    this.series = series || undefined;
    this.choice = choice;
  }
}

function refuse(advice: string): never {
  throw new InvalidArgumentError(advice);
}

const oneOf = <T extends string>(value: string, choices: readonly T[]): T =>
  choices.find((choice) => choice === value.toLowerCase()) ?? refuse(`Give one of: ${choices.join(', ')}.`);

function parseDecimal(value: string): FileSettings['decimal'] {
  return ['point', '.'].includes(oneOf(value, ['point', 'comma', '.', ','])) ? '.' : ',';
}

function parseBaseKw(value: string): number {
  const [, amount, suffix] = /^([\d.]+)\s*([kMG]?W)?$/i.exec(value) ?? [];
  const baseKw = Number(amount) * UNIT_INFO[unitIn(suffix ?? 'kW') ?? 'kW'].factor;
  return baseKw > 0 ? baseKw : refuse('Give a power such as 3715 (kW) or 13311MW.');
}

type Flag<Value> = [flags: string, description: string, parse: (value: string) => Value];

const FILE_FLAGS: Flag<FileSettings>[] = [
  [
    '--time-zone <ZONE>',
    'zone of times that have no UTC offset',
    (zone) => ({ timeZone: zoneNamed(zone) ?? refuse('Give a time zone such as Europe/Brussels, UTC or UTC+08:00.') }),
  ],
  ['--date-order <ORDER>', DATE_ORDERS.join(', '), (order) => ({ dateOrder: oneOf(order, DATE_ORDERS) })],
  ['--decimal <MARK>', 'point or comma', (mark) => ({ decimal: parseDecimal(mark) })],
  [
    '--stamps <END>',
    'whether a time is the start or the end of its period',
    (end) => ({ stamps: oneOf(end, ['start', 'end'] as const) }),
  ],
  ['--sheet <NAME>', 'sheet of a workbook', (sheet) => ({ sheet })],
  ['--encoding <NAME>', 'utf-8, gbk, windows-1252 or another', (encoding) => ({ encoding })],
  [
    '--missing <NUMBER>',
    'number that stands for no value',
    (number) => ({ missing: numberBetween(-1e99, 1e99)(number) }),
  ],
  [
    '--file-step <MINUTES>',
    'step of a file that does not show it',
    (step) => ({ stepMinutes: integerBetween(1, 60)(step) }),
  ],
  ['--first-day <DAY>', 'date of a file that has only times of day', (day) => ({ firstDay: parseDay(day) })],
];

const unitOf = (unit: string): SeriesSettings['unit'] => unitIn(unit) ?? refuse(`Give one of: ${UNITS.join(', ')}.`);

const SERIES_FLAGS: Flag<SeriesChoice>[] = [
  ['--file <SERIES=PATH>', 'take a series (load, pv, wind, price, …) from a file of its own', (path) => ({ path })],
  [
    '--column <SERIES=NAME>',
    'header of its column, #3 for the third, or none',
    (column) => ({ settings: { column: column === 'none' ? null : column } }),
  ],
  [
    '--unit <SERIES=UNIT>',
    'pu, %, kW, MW, kWh, MWh, W/m2, m/s, perMWh, …',
    (unit) => ({ settings: { unit: unitOf(unit) } }),
  ],
  [
    '--base <SERIES=POWER>',
    'kW that are 1 per unit (default: the site’s nominal load or rating)',
    (power) => ({ settings: { baseKw: parseBaseKw(power) } }),
  ],
];

function addScoped(command: Command, [flags, description, parse]: Flag<SeriesChoice>, needsSeries: boolean): void {
  const collect = (given: string, earlier: Scoped[] = []): Scoped[] => {
    const at = given.indexOf('=');
    const scoped = new Scoped(given.slice(0, Math.max(0, at)), parse(given.slice(at + 1)));
    if (needsSeries && !scoped.series) refuse(`Say which series it is for, as in load=${given.slice(at + 1)}.`);
    return [...earlier, scoped];
  };
  command.addOption(new Option(flags, description).argParser(collect).helpGroup('Reading time series:'));
}

/** The flags that settle how one file is read. */
export function addFileFlags(command: Command): Command {
  for (const [flags, description, parse] of FILE_FLAGS)
    addScoped(command, [flags, description, (value) => ({ file: parse(value) })], false);
  return command;
}

/** The flags of every command that takes profiles. */
export function addProfileFlags(command: Command): Command {
  for (const flag of SERIES_FLAGS) addScoped(command, flag, true);
  return addFileFlags(command).addHelpText(
    'after',
    '\nA time-series flag may be repeated, and aimed at one series or input: --time-zone pv=UTC, --column actuals.load=NAME.',
  );
}

/** The flags that apply to an input; one aimed at it comes after, and so overrides, one that is not. */
const scopedIn = (flags: object, kind: Kind): Scoped[] =>
  Object.values(flags)
    .flat()
    .filter((flag): flag is Scoped => flag instanceof Scoped && (flag.kind ?? kind) === kind)
    .sort((a, b) => Number(Boolean(a.kind)) - Number(Boolean(b.kind)));

export const fileSettingsOf = (flags: object, kind: Kind = 'forecast'): FileSettings =>
  Object.assign({}, ...scopedIn(flags, kind).map(({ series, choice }) => (series ? {} : choice.file)));

export const timeZoneFlag = (flags: object): string | undefined => fileSettingsOf(flags, 'actuals').timeZone;

const isWeather = (series: string): boolean => WEATHER_COLUMNS.some((name) => name === series);

function seriesChoicesOf(flags: object, kind: Kind, isWanted: (series: string) => boolean): Map<string, SeriesChoice> {
  const series = new Map<string, SeriesChoice>();
  for (const { series: name, choice } of scopedIn(flags, kind)) {
    if (!name || !isWanted(name)) continue;
    const known = series.get(name);
    series.set(name, {
      path: choice.path ?? known?.path,
      file: { ...known?.file, ...choice.file },
      settings: { ...known?.settings, ...choice.settings },
    });
  }
  return series;
}

/** Reads a profiles argument as the flags say, and reports on standard error all that was assumed or filled. */
export async function readProfilesArgument(
  path: string,
  flags: object,
  options: ProfileOptions = {},
): Promise<Profiles> {
  const kind = options.kind ?? 'forecast';
  const series = seriesChoicesOf(flags, kind, (name) => !('weather' in flags && isWeather(name)));
  const { profiles, notes } = await readProfilesFile(path, { ...options, file: fileSettingsOf(flags, kind), series });
  for (const note of notes) console.error(printable(`${kind === 'forecast' ? 'Forecast' : 'Actuals'}: ${note.en}`));
  return profiles;
}

/** Likewise for the file of `--weather`, if there is one. */
export async function readWeatherArgument(
  path: string | undefined,
  flags: object,
  siteZone: string | undefined,
): Promise<Profiles | undefined> {
  if (path === undefined) return undefined;
  const choices = { file: fileSettingsOf(flags, 'weather'), series: seriesChoicesOf(flags, 'weather', isWeather) };
  const { profiles, notes } = await readWeatherFile(path, choices, siteZone);
  for (const note of notes) console.error(printable(`Weather: ${note.en}`));
  return profiles;
}
