import { Option, type Command } from 'commander';
import { inFile } from '../../../../engine/common/inputError.ts';
import { feedInCapOf } from '../../../../engine/dispatch/feedInCap.ts';
import { checkedAccuracy, type Accuracy } from '../../../../engine/estimation/accuracy.ts';
import { timelineOf } from '../../../../engine/history/timeline.ts';
import { metersNamed } from '../../../../engine/measurements/metering.ts';
import type { RangeRequest } from '../../../../engine/realtime/comparison.ts';
import { checkRehearsal, type Rehearsal } from '../../../../engine/realtime/rehearsal.ts';
import { replayDay, type ReplayRequest } from '../../../../engine/realtime/replay.ts';
import { DEFAULT_GAMMA, MAX_GAMMA, SCHEMES, type Scheme } from '../../../../engine/realtime/scheme.ts';
import type { Site } from '../../../../engine/site/schema.ts';
import { accuracyOption, integerBetween, jsonOption, numberBetween, parseDay, parseList } from '../flags.ts';
import { listOf, say, tr } from '../language.ts';
import { printJson, printLines, printNote, withProgress } from '../output.ts';
import { addProfileFlags, readProfilesArgument } from '../profileFlags.ts';
import { printAlarms, printCorrections, printFigures } from '../replayTables.ts';
import { blameSiteFile, readSiteArgument } from '../siteArgument.ts';

interface Flags {
  day?: string;
  from?: string;
  to?: string;
  scheme?: Scheme;
  gamma: number;
  workers?: number;
  truth?: string;
  meters?: string[];
  accuracy?: Accuracy;
  json?: boolean;
}

const MAX_WORKERS = 64;

async function replayOneDay(request: ReplayRequest, { scheme, json }: Flags): Promise<void> {
  const { day, gamma, site } = request;
  const schemes = await withProgress(tr('Replaying', '正在回放'), (onProgress) =>
    replayDay(request, { nowMs: () => performance.now(), onProgress }),
  );
  const single = scheme && schemes[scheme];
  const [first] = Object.values(schemes);
  const feedInCap = feedInCapOf(request.rehearsal?.truth ?? site, timelineOf(first, 0));
  if (feedInCap) printNote(say(feedInCap.noteText));
  for (const { noteText } of first.deviceNotes ?? []) printNote(say(noteText));
  if (json) return printJson(single ?? { day, gamma, schemes });
  printLines(tr(`${site.name}, ${day}`, `${site.name}，${day}`), '');
  if (single) printCorrections(single, site.currency);
  printAlarms(single ?? schemes.rolling);
  printFigures(schemes, site.currency);
}

async function replayDays(range: RangeRequest, { workers, json }: Flags): Promise<void> {
  const [{ Pool }, { replayRange }] = await Promise.all([
    import('../../../service/core/pool.ts'),
    import('../../../service/studies/replayRange.ts'),
  ]);
  const { site, fromDay, toDay, gamma } = range;
  const pool = new Pool(workers);
  const comparison = await withProgress(tr('Replaying', '正在回放'), (onProgress) =>
    replayRange(pool, range, { onProgress }),
  ).finally(() => pool.close());
  for (const { day, reason } of comparison.skipped)
    printNote(tr(`Left out ${day}. ${reason.en}`, `已跳过 ${day}。${reason.zh}`));
  if (json) return printJson({ fromDay, toDay, gamma, ...comparison });
  printLines(
    tr(
      `${site.name}, ${fromDay} to ${toDay}: ${comparison.days.length} replayed, ${comparison.skipped.length} left out`,
      `${site.name}，${fromDay} 至 ${toDay}：回放 ${comparison.days.length} 天，跳过 ${comparison.skipped.length} 天`,
    ),
    '',
  );
  printFigures(comparison.schemes, site.currency);
}

async function rehearsalOf(site: Site, { truth: path, meters, accuracy }: Flags): Promise<Rehearsal | undefined> {
  if (path === undefined && !meters && !accuracy) return undefined;
  const truth = path === undefined ? site : await readSiteArgument(path);
  const rehearsal = {
    truth,
    meters: meters ?? ['usual'],
    accuracy: checkedAccuracy(site, accuracy ?? {}, '--accuracy'),
  };
  const channels = metersNamed(site, rehearsal.meters, '--meters');
  try {
    checkRehearsal(site, truth, channels);
  } catch (error) {
    throw inFile(error, path ?? '');
  }
  const [modelled, real] = [site, truth].map(({ network }) => network.buses.length);
  if (modelled !== real)
    printNote(
      tr(
        `${path}: it has ${real} buses, and the site ${modelled}. Is it the same feeder?`,
        `${path}：其中有 ${real} 个节点，而站点有 ${modelled} 个。是同一条馈线吗？`,
      ),
    );
  if (!meters)
    printNote(
      tr(
        `With no --meters, these are read: ${channels.map(({ label }) => label).join(', ')}.`,
        `未指定 --meters，读取以下量测项：${listOf(channels.map(({ label }) => label))}。`,
      ),
    );
  return rehearsal;
}

async function replay(
  sitePath: string,
  forecastPath: string,
  actualsPath: string,
  flags: Flags,
  command: Command,
): Promise<void> {
  const { day, from, to, scheme, gamma } = flags;
  const days =
    day ??
    (from && to
      ? { fromDay: from, toDay: to }
      : command.error(
          tr('error: give --day, or both --from and --to', '错误：请给出 --day，或同时给出 --from 和 --to。'),
        ));
  const site = await readSiteArgument(sitePath);
  const rehearsal = await rehearsalOf(site, flags);
  const dayAhead = await readProfilesArgument(forecastPath, flags, { site, kind: 'forecast' });
  const actuals = await readProfilesArgument(actualsPath, flags, { site: rehearsal?.truth ?? site, kind: 'actuals' });
  if ('price' in dayAhead.columns && !('price' in actuals.columns))
    printNote(
      tr(
        `${actualsPath}: it has no price, so costs are at the site's tariff, though the plans are made at the forecast's prices.`,
        `${actualsPath}：其中没有电价，因此费用按站点电价计算，而计划按预测中的电价编制。`,
      ),
    );
  if ('exportPrice' in dayAhead.columns && !('exportPrice' in actuals.columns))
    printNote(
      tr(
        `${actualsPath}: it has no export price, so export earns the site's own, though the plans are made at the forecast's.`,
        `${actualsPath}：其中没有上网电价，因此上网收入按站点的上网电价计算，而计划按预测中的上网电价编制。`,
      ),
    );
  const files = { dayAhead: forecastPath, actuals: actualsPath };
  const inputs = { site, dayAhead, actuals, files, gamma, rehearsal, schemes: scheme ? [scheme] : SCHEMES };
  const replaying =
    typeof days === 'string'
      ? replayOneDay({ ...inputs, day: days }, flags)
      : replayDays({ ...inputs, ...days }, flags);
  await replaying.catch(blameSiteFile(sitePath));
}

export function register(program: Command): void {
  addProfileFlags(
    program
      .command('replay')
      .description(
        tr(
          'step through past days against their actuals, under one scheme or all six',
          '按实测数据回放过去的日期，可用一种方案或全部六种',
        ),
      )
      .argument('<SITE>', tr('a site file', '站点文件'))
      .argument('<FORECAST>', tr('the day-ahead forecast', '日前预测'))
      .argument('<ACTUALS>', tr('the measurements', '实测数据'))
      .addOption(
        new Option('--day <DAY>', tr('the day, YYYY-MM-DD', '回放的日期，如 2026-06-18'))
          .argParser(parseDay)
          .conflicts(['from', 'to']),
      )
      .option('--from <DAY>', tr('first day of a range', '日期范围的第一天'), parseDay)
      .option('--to <DAY>', tr('last day of a range, included', '日期范围的最后一天（含当日）'), parseDay)
      .addOption(new Option('--scheme <NAME>', tr('replay this scheme alone', '只回放该方案')).choices(SCHEMES))
      .option(
        '--gamma <SHARE>',
        tr('deviation above which the plan is corrected', '偏差超过该值时修正计划'),
        numberBetween(0, MAX_GAMMA),
        DEFAULT_GAMMA,
      )
      .option(
        '--truth <SITE>',
        tr(
          'the feeder as it really is; the controller knows only SITE and the meters',
          '馈线的真实情况；控制器只知道站点文件和量测',
        ),
      )
      .option(
        '--meters <CHANNEL,…>',
        tr(
          'what is measured: gridKw, voltage:18, kw:* and so on, usual, or none',
          '量测项：gridKw、voltage:18、kw:* 等，或 usual（常用量测）、none（无）',
        ),
        parseList,
      )
      .addOption(accuracyOption())
      .option(
        '--workers <COUNT>',
        tr('days of a range to replay at once', '同时回放的天数'),
        integerBetween(1, MAX_WORKERS),
      )
      .addOption(jsonOption()),
  ).action(replay);
}
