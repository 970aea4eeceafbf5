import { Option, type Command } from 'commander';
import { InputError } from '../../../../engine/common/inputError.ts';
import { text } from '../../../../engine/common/text.ts';
import { backtest, kindByName, writtenOffsets } from '../../../../engine/forecast/backtest.ts';
import { forecastColumnsOf, type ForecastSetup } from '../../../../engine/forecast/forecaster.ts';
import { FORECAST_METHODS, type ForecastMethod } from '../../../../engine/forecast/outlook.ts';
import { endMsOf, type Profiles } from '../../../../engine/series/profiles.ts';
import { isoAtOffset, offsetsOf } from '../../../../engine/series/zone.ts';
import { parseDay } from '../flags.ts';
import { printErrors, printForecasts } from '../forecastTables.ts';
import { printable, printJson } from '../output.ts';
import { addProfileFlags, readProfilesArgument, timeZoneFlag } from '../profileFlags.ts';
import { readSiteArgument } from '../siteArgument.ts';

interface Flags {
  from: string;
  to: string;
  method: ForecastMethod;
  site?: string;
  json?: boolean;
}

function sharedColumns(dayAhead: Profiles, actuals: Profiles, file: string): ForecastSetup['columns'] {
  const names = Object.keys(dayAhead.columns).filter((name) => name !== 'price');
  const lacking = names.filter((name) => !(name in actuals.columns));
  if (lacking.length)
    console.error(`${file}: there is no ${lacking.join(', ')}, so the day-ahead forecast of it stands.`);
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
  for (const note of result.notes) console.error(printable(`Actuals: ${note.en}`));
  if (Object.values(result.errors).every((score) => score === null)) {
    const [from, to] = [actuals.startMs, endMsOf(actuals)].map((timeMs) => isoAtOffset(timeMs, offsetAt(timeMs)));
    console.error(`${actualsPath}: it runs from ${from} to ${to}, so these days are not scored.`);
  }
  if (flags.json) return printJson(result);
  printForecasts(result, Object.keys(result.errors));
  printErrors(result.errors, {
    dayAheadMae: 'Day-ahead',
    persistenceMae: 'Persistence',
    lastErrorMae: 'Day-ahead + last error',
  });
}

export function register(program: Command): void {
  addProfileFlags(
    program
      .command('forecast')
      .description('at each full hour, forecast its four quarter-hours from what was known then, and score them')
      .argument('<FORECAST>', 'the day-ahead forecast')
      .argument('<ACTUALS>', 'the measurements')
      .requiredOption('--from <DAY>', 'first day, YYYY-MM-DD', parseDay)
      .requiredOption('--to <DAY>', 'last day, included', parseDay)
      .addOption(new Option('--method <NAME>', 'how to forecast').choices(FORECAST_METHODS).default('best'))
      .option('--site <FILE>', 'forecast the profile columns of this site, in its time zone')
      .option('--json', 'print one JSON value'),
  ).action(forecast);
}
