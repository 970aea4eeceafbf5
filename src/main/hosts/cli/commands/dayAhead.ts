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
import { jsonOption, parseDay, parseList } from '../flags.ts';
import { printErrors, printForecasts } from '../forecastTables.ts';
import {
  addHistoryFlags,
  blameHistory,
  printBasis,
  readHistoryArgument,
  type HistoryFlags,
} from '../historyArgument.ts';
import { tr } from '../language.ts';
import { printJson, printLines, printNote, withProgress } from '../output.ts';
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
    printNote(
      tr(
        `Forecast: days after the history keep its last UTC offset, ${offsetText(offsetAt(endMs))}; --time-zone follows a change of the clocks.`,
        `预测：历史数据之后的日期沿用其最后的 UTC 偏移 ${offsetText(offsetAt(endMs))}；用 --time-zone 可跟随夏令时切换。`,
      ),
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

/** With no byte-order mark and plain line ends, as scripts know it. */
async function forecastCsv({ rows }: RangeForecast, names: string[]): Promise<string> {
  const { csvOf } = await import('../../../../engine/formats/schedule/spreadsheet.ts');
  const headers = ['time', ...names];
  const csv = csvOf([headers, ...rows.map((row) => headers.map((header) => row[header]))]);
  return csv.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
}

async function dayAhead(historyPath: string, flags: Flags): Promise<void> {
  const request = await requestOf(historyPath, flags);
  const result = await withProgress(tr('Forecasting', '正在预测'), async (report) =>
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
  if (flags.out !== undefined) writeUserFile(flags.out, await forecastCsv(result, names), flags.force);
  if (flags.json) return printJson(result);
  if (flags.out === undefined) printForecasts(result, names);
  else
    printLines(
      tr(
        `Wrote ${result.rows.length} quarter-hours to ${flags.out}.`,
        `已将 ${result.rows.length} 个 15 分钟时段写入 ${flags.out}。`,
      ),
    );
  if (Object.values(result.errors).some(Boolean))
    printErrors(result.errors, {
      lastWeekMae: tr('Last week', '沿用上周'),
      latestDayMae: tr('Latest day', '沿用最近一天'),
      weekMeanMae: tr('7-day mean', '7 天均值'),
    });
}

export function register(program: Command): void {
  const command = program
    .command('day-ahead')
    .description(
      tr('forecast whole days from the history that had ended on the day before', '依据前一天已有的历史数据预测全天'),
    )
    .argument('<HISTORY>', tr('the measured load, PV and wind: three days or more', '实测的负荷、光伏和风电，至少三天'))
    .requiredOption('--from <DAY>', tr('first day, YYYY-MM-DD', '开始日期，如 2026-06-18'), parseDay)
    .requiredOption('--to <DAY>', tr('last day, included', '结束日期（含当日）'), parseDay);
  addHistoryFlags(command)
    .option(
      '--site <FILE>',
      tr(
        'forecast the profile columns of this site, with its time zone and calendar',
        '按该站点的时区和日历预测其各条曲线',
      ),
    )
    .option('--holiday <DAY>', tr('a past or coming holiday; may be repeated', '过去或将来的节假日；可重复'), parseDays)
    .option('--working-day <DAY>', tr('a weekend day that is worked; may be repeated', '调休工作日；可重复'), parseDays)
    .option('--out <FILE>', tr('write the forecast as a CSV file', '将预测写为 CSV 文件'))
    .option('--force', tr('replace that file if it exists', '该文件已存在时将其覆盖'))
    .addOption(jsonOption());
  addProfileFlags(command).action(dayAhead);
}
