import { Option, type Command } from 'commander';
import { InputError } from '../../../../engine/common/inputError.ts';
import { text } from '../../../../engine/common/text.ts';
import { backtest, kindByName, writtenOffsets } from '../../../../engine/forecast/backtest.ts';
import { forecastColumnsOf, type ForecastSetup } from '../../../../engine/forecast/forecaster.ts';
import { FORECAST_METHODS, type ForecastMethod } from '../../../../engine/forecast/outlook.ts';
import { endMsOf, withoutColumns, type Profiles } from '../../../../engine/series/profiles.ts';
import { isoAtOffset, offsetsOf } from '../../../../engine/series/zone.ts';
import { PRICE_COLUMNS } from '../../../../engine/site/tariff.ts';
import { jsonOption, parseDay } from '../flags.ts';
import { printErrors, printForecasts } from '../forecastTables.ts';
import { listOf, tr } from '../language.ts';
import { printJson, printNote } from '../output.ts';
import { addProfileFlags, readProfilesArgument, timeZoneFlag } from '../profileFlags.ts';
import { readSiteArgument } from '../siteArgument.ts';
import { seriesName } from '../words.ts';

interface Flags {
  from: string;
  to: string;
  method: ForecastMethod;
  site?: string;
  json?: boolean;
}

function sharedColumns(dayAhead: Profiles, actuals: Profiles, file: string): ForecastSetup['columns'] {
  const names = Object.keys(withoutColumns(dayAhead, PRICE_COLUMNS).columns);
  const lacking = names.filter((name) => !(name in actuals.columns));
  if (lacking.length)
    printNote(
      tr(
        `${file}: there is no ${lacking.join(', ')}, so the day-ahead forecast of it stands.`,
        `${file}：其中没有${listOf(lacking.map(seriesName))}，因此沿用其日前预测。`,
      ),
    );
  if (lacking.length < names.length) return names.map((name) => ({ name, kind: kindByName(name) }));
  throw new InputError({
    code: 'forecast.noColumns',
    file,
    place: text('columns', '数据列'),
    cause: text(
      'It has no load, PV or wind that the day-ahead forecast also has.',
      '其中没有与日前预测对应的负荷、光伏或风电数据。',
    ),
    cure: text(
      'Give the actuals of the same series, or name them with --column.',
      '请提供相同序列的实测数据，或用 --column 指定。',
    ),
  });
}

async function forecast(forecastPath: string, actualsPath: string, flags: Flags): Promise<void> {
  const site = flags.site === undefined ? undefined : await readSiteArgument(flags.site);
  const dayAhead = await readProfilesArgument(forecastPath, flags, { site, kind: 'forecast', keepsOthers: true });
  const actuals = await readProfilesArgument(actualsPath, flags, { site, kind: 'actuals', keepsOthers: true });
  const timeZone = timeZoneFlag(flags) ?? site?.timeZone;
  const offsetAt = timeZone ? offsetsOf(timeZone) : writtenOffsets(actuals);
  const columns = site ? forecastColumnsOf(site) : sharedColumns(dayAhead, actuals, actualsPath);
  const request = { method: flags.method, columns, dayAhead, actuals, offsetAt, fromDay: flags.from, toDay: flags.to };
  const result = backtest(request, forecastPath);
  for (const note of result.notes) printNote(tr(`Actuals: ${note.en}`, `实测：${note.zh}`));
  if (Object.values(result.errors).every((score) => score === null)) {
    const [from, to] = [actuals.startMs, endMsOf(actuals)].map((timeMs) => isoAtOffset(timeMs, offsetAt(timeMs)));
    printNote(
      tr(
        `${actualsPath}: it runs from ${from} to ${to}, so these days are not scored.`,
        `${actualsPath}：其时间范围为 ${from} 至 ${to}，因此这些日期未评分。`,
      ),
    );
  }
  if (flags.json) return printJson(result);
  printForecasts(result, Object.keys(result.errors));
  printErrors(result.errors, {
    dayAheadMae: tr('Day-ahead', '日前预测'),
    persistenceMae: tr('Persistence', '持续法'),
    lastErrorMae: tr('Day-ahead + last error', '日前预测加最近误差'),
  });
}

export function register(program: Command): void {
  addProfileFlags(
    program
      .command('forecast')
      .description(
        tr(
          'at each full hour, forecast its four quarter-hours from what was known then, and score them',
          '在每个整点，依据当时已知的数据预测该小时的四个 15 分钟时段，并评分',
        ),
      )
      .argument('<FORECAST>', tr('the day-ahead forecast', '日前预测'))
      .argument('<ACTUALS>', tr('the measurements', '实测数据'))
      .requiredOption('--from <DAY>', tr('first day, YYYY-MM-DD', '开始日期，如 2026-06-18'), parseDay)
      .requiredOption('--to <DAY>', tr('last day, included', '结束日期（含当日）'), parseDay)
      .addOption(
        new Option('--method <NAME>', tr('how to forecast', '预测方法')).choices(FORECAST_METHODS).default('best'),
      )
      .option(
        '--site <FILE>',
        tr('forecast the profile columns of this site, in its time zone', '按该站点的时区预测其各条曲线'),
      )
      .addOption(jsonOption()),
  ).action(forecast);
}
