import { existsSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import type { Command } from 'commander';
import { text, type Text } from '../../../../engine/common/text.ts';
import { PROOF_WORDS } from '../../../../engine/history/proof.ts';
import { defaultDataDir } from '../../../paths.ts';
import { databasePath, readDatabase } from '../../../store/database.ts';
import { countMeasuredTimes } from '../../../store/measurements.ts';
import { listAllSchedules } from '../../../store/scheduleListing.ts';
import type { ScheduleKind, ScheduleState } from '../../../store/schedules.ts';
import type { StaleReason } from '../../../store/staleness.ts';
import { jsonOption, parseDay, parseFolder } from '../flags.ts';
import { listOf, say, tr } from '../language.ts';
import { printJson, printLines, printNote, printTable } from '../output.ts';
import { resultName, wordsFor } from '../words.ts';

interface Flags {
  data?: string;
  from?: string;
  to?: string;
  json?: boolean;
}

const kindName = wordsFor<ScheduleKind>({
  plan: '计划',
  revision: '人工调整',
  correction: '修正计划',
  rerun: '重算计划',
});
const stateName = wordsFor<ScheduleState>({
  proposed: '待批准',
  active: '已生效',
  rejected: '已驳回',
  superseded: '已被取代',
});

const STALE_BY: Record<StaleReason, Text> = {
  site: text('the site has changed', '站点已修改'),
  forecast: text('the forecast has changed', '预测已更新'),
  basis: text('the plan that it continues is no longer active', '所接续的计划已不再生效'),
  outage: text('a device has gone out or returned to service', '有设备退出或恢复投运'),
};

function staleness(reasons: StaleReason[]): string[] {
  const why = listOf(reasons.map((reason) => say(STALE_BY[reason])));
  return reasons.length > 0 ? [tr(`stale (${why})`, `已过时（${why}）`)] : [];
}

function readHistory({ data, from = '', to = '9999-12-31' }: Flags) {
  const dataDir = resolve(data ?? defaultDataDir());
  const mayBeMistyped = data !== undefined && !existsSync(`${dataDir}${sep}`);
  if (!mayBeMistyped && !existsSync(databasePath(dataDir))) {
    printNote(tr(`Nothing has been stored in ${dataDir}.`, `${dataDir} 中尚无记录。`));
    return { schedules: [], measuredTimes: 0 };
  }
  // One snapshot, whatever another process writes meanwhile.
  return readDatabase(dataDir, (db) =>
    db.transaction(() => ({ schedules: listAllSchedules(db, from, to), measuredTimes: countMeasuredTimes(db) }))(),
  );
}

function history(flags: Flags): void {
  const stored = readHistory(flags);
  if (flags.json) return printJson(stored);
  const rows = stored.schedules.map((one) => [
    ...[one.id, one.site, one.day, one.version, kindName(one.kind), stateName(one.state), resultName(one)],
    ...[
      one.cost.toFixed(2),
      one.currency,
      one.decidedBy === 'automatic' ? tr('automatic', '自动') : (one.decidedBy ?? ''),
    ],
    listOf([
      ...staleness(one.staleReasons),
      ...(one.isSynthetic ? [tr('synthetic', '合成')] : []),
      ...(one.fallbacks?.length ? [say(PROOF_WORDS.unusual).toLowerCase()] : []),
    ]),
  ]);
  if (rows.length > 0)
    printTable(
      [
        tr('Id', '编号'),
        tr('Site', '站点'),
        tr('Day', '日期'),
        tr('Version', '版本'),
        tr('Kind', '类型'),
        tr('State', '状态'),
        tr('Status', '结果'),
        tr('Cost', '费用'),
        '',
        tr('Decided by', '审批人'),
        '',
      ],
      rows,
    );
  printLines(
    tr(
      `Schedules: ${rows.length}. Measured times: ${stored.measuredTimes}.`,
      `计划：${rows.length} 个。量测时刻：${stored.measuredTimes} 个。`,
    ),
  );
}

export function register(program: Command): void {
  program
    .command('history')
    .description(
      tr(
        'list what a data folder holds, also while another process writes to it',
        '列出数据目录中的记录；其他进程正在写入时也可使用',
      ),
    )
    .option(
      '--data <DIR>',
      tr(`the data folder (default: ${defaultDataDir()})`, `数据目录（默认：${defaultDataDir()}）`),
      parseFolder,
    )
    .option('--from <DAY>', tr('leave out schedules for earlier days', '不列出早于该日的计划'), parseDay)
    .option('--to <DAY>', tr('leave out schedules for later days', '不列出晚于该日的计划'), parseDay)
    .addOption(jsonOption())
    .action(history);
}
