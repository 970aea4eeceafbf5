import type { Command } from 'commander';
import { InputError } from '../../../../engine/common/inputError.ts';
import { text } from '../../../../engine/common/text.ts';
import { MINUTE_MS } from '../../../../engine/common/time.ts';
import { kindByName, writtenOffsets } from '../../../../engine/forecast/backtest.ts';
import {
  forecastRange,
  type RangeForecast,
  type RangeRequest,
} from '../../../../engine/forecast/dayAhead/forecastRange.ts';
import { forecastColumnsOf } from '../../../../engine/forecast/forecaster.ts';
import { endMsOf } from '../../../../engine/series/profiles.ts';
import { offsetsOf, offsetText } from '../../../../engine/series/zone.ts';
import type { Calendar } from '../../../../engine/site/schema.ts';
import { writeUserFile } from '../../../files/userFile.ts';
import { parseDay, parseList } from '../flags.ts';
import { printErrors, printForecasts } from '../forecastTables.ts';
import {
  addHistoryFlags,
  blameHistory,
  printBasis,
  readHistoryArgument,
  type HistoryFlags,
} from '../historyArgument.ts';
import { printJson, printLines, withProgress } from '../output.ts';
import { addProfileFlags, readWeatherArgument, timeZoneFlag } from '../profileFlags.ts';
import { readSiteArgument } from '../siteArgument.ts';

interface Flags extends HistoryFlags {
  from: string;
  to: string;
  site?: string;
  holiday?: string[];
  workingDay?: string[];
  out?: string;
  force?: boolean;
  json?: boolean;
}

const parseDays = (value: string, earlier?: string[]): string[] => parseList(value, earlier).map(parseDay);

/** A flag overrides what the site says of the same day. */
function calendarOf(
  { holiday = [], workingDay = [] }: Flags,
  { holidays = [], workingDays = [] }: Calendar = {},
): Calendar {
  const both = holiday.find((day) => workingDay.includes(day));
  if (both)
    throw new InputError({
      code: 'days.holidayAndWorked',
      place: text(both, both),
      cause: text(
        'It is given as both --holiday and --working-day.',
        '该日期同时被指定为 --holiday 和 --working-day。',
      ),
      cure: text('Leave out one of them.', '请去掉其中一个。'),
    });
  return {
    holidays: [...holidays.filter((day) => !workingDay.includes(day)), ...holiday],
    workingDays: [...workingDays, ...workingDay],
  };
}

async function requestOf(historyPath: string, flags: Flags): Promise<RangeRequest> {
  const site = flags.site === undefined ? undefined : await readSiteArgument(flags.site);
  const history = await readHistoryArgument(historyPath, flags, site);
  const timeZone = timeZoneFlag(flags) ?? site?.timeZone;
  const offsetAt = timeZone ? offsetsOf(timeZone) : writtenOffsets(history);
  const endMs = endMsOf(history);
  if (!timeZone && Date.parse(flags.to) >= endMs + offsetAt(endMs) * MINUTE_MS)
    console.error(
      `Forecast: days after the history keep its last UTC offset, ${offsetText(offsetAt(endMs))}; --time-zone follows a change of the clocks.`,
    );
  return {
    columns: site
      ? forecastColumnsOf(site)
      : Object.keys(history.columns).map((name) => ({ name, kind: kindByName(name) })),
    history,
    weather: await readWeatherArgument(flags.weather, flags, site?.timeZone),
    calendar: calendarOf(flags, site?.calendar),
    offsetAt,
    fromDay: flags.from,
    toDay: flags.to,
    issuedMinute: flags.issued,
  };
}

function csvOf({ rows }: RangeForecast, names: string[]): string {
  const quoted = (name: string): string => (/[",;\n]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name);
  const headers = ['time', ...names];
  const lines = [headers.map(quoted), ...rows.map((row) => headers.map((header) => row[header]))];
  return lines.map((cells) => `${cells.join(',')}\n`).join('');
}

async function dayAhead(historyPath: string, flags: Flags): Promise<void> {
  const request = await requestOf(historyPath, flags);
  const result = await withProgress('Forecasting', async (report) =>
    forecastRange(request, (fraction) => report({ fraction })),
  ).catch((error: unknown) => {
    throw blameHistory(error, historyPath);
  });
  const names = request.columns.map(({ name }) => name);
  const [{ day, historyDays, weather }] = result.days;
  printBasis(
    day,
    names.map((name) => [name, historyDays[name], weather[name]]),
    result.notes,
  );
  if (flags.out !== undefined) writeUserFile(flags.out, csvOf(result, names), flags.force);
  if (flags.json) return printJson(result);
  if (flags.out === undefined) printForecasts(result, names);
  else printLines(`Wrote ${result.rows.length} quarter-hours to ${flags.out}.`);
  if (Object.values(result.errors).some(Boolean))
    printErrors(result.errors, { lastWeekMae: 'Last week', latestDayMae: 'Latest day', weekMeanMae: '7-day mean' });
}

export function register(program: Command): void {
  const command = program
    .command('day-ahead')
    .description('forecast whole days from the history that had ended on the day before')
    .argument('<HISTORY>', 'the measured load, PV and wind: three days or more')
    .requiredOption('--from <DAY>', 'first day, YYYY-MM-DD', parseDay)
    .requiredOption('--to <DAY>', 'last day, included', parseDay);
  addHistoryFlags(command)
    .option('--site <FILE>', 'forecast the profile columns of this site, with its time zone and calendar')
    .option('--holiday <DAY>', 'a past or coming holiday; may be repeated', parseDays)
    .option('--working-day <DAY>', 'a weekend day that is worked; may be repeated', parseDays)
    .option('--out <FILE>', 'write the forecast as a CSV file')
    .option('--force', 'replace that file if it exists')
    .option('--json', 'print one JSON value');
  addProfileFlags(command).action(dayAhead);
}
