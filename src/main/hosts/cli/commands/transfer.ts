import type { Command } from 'commander';
import { readFileSync, statSync } from 'node:fs';
import { withContext } from '../../../service/core/openContext.ts';
import { storeTransfer } from '../../../service/records/transfer.ts';
import { fileStamp } from '../../../store/backupFolder.ts';
import { readDatabase } from '../../../store/database.ts';
import { listSites } from '../../../store/sites.ts';
import { storageError } from '../../../store/storageError.ts';
import type { Merged } from '../../../store/transfer/merge.ts';
import { MAX_TRANSFER_BYTES, readTransfer } from '../../../store/transfer/read.ts';
import { writeTransfer } from '../../../store/transfer/write.ts';
import { jsonOption } from '../flags.ts';
import { tr } from '../language.ts';
import { printJson, printLines } from '../output.ts';
import {
  chooseSite,
  dataOption,
  newFilePath,
  reportWritten,
  saveFile,
  withSiteAndDays,
  type ExportFlags,
  type RecordFlags,
} from '../recordFiles.ts';

function exportSite(file: string, flags: ExportFlags): void {
  const path = newFilePath(file, `site-${fileStamp(Date.now())}.feederdesk`);
  readDatabase(flags.data, (db) => {
    const { id, name, timeZone } = chooseSite(listSites(db), flags.site, 'transfer');
    saveFile(path, writeTransfer(flags.data, { siteId: id, fromDay: flags.from, toDay: flags.to }, timeZone));
    reportWritten(path, flags, tr(`Exported "${name}" to`, `已将“${name}”导出至`));
  });
}

function bytesIn(file: string): Uint8Array {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw storageError('noSuchFile', file);
  if (stats.size > MAX_TRANSFER_BYTES) throw storageError('badTransfer', file);
  return readFileSync(file);
}

function describe({ siteName, added, keptLocalSite }: Merged): string[] {
  const { siteVersions, profiles, schedules } = added;
  if (siteVersions + profiles + schedules === 0)
    return [tr(`"${siteName}" already holds all of this. Nothing changed.`, `“${siteName}”已包含全部内容，未作更改。`)];
  return [
    tr(
      `Added to "${siteName}": site versions ${siteVersions}, time series ${profiles}, schedules ${schedules}.`,
      `已添加到“${siteName}”：站点版本 ${siteVersions} 个，时间序列 ${profiles} 个，计划 ${schedules} 个。`,
    ),
    ...(keptLocalSite
      ? [
          tr(
            'The site was edited on both sides; the version here stays current.',
            '两边都修改过该站点；本机的版本仍为当前版本。',
          ),
        ]
      : []),
  ];
}

async function importSite(file: string, { data, json, operator }: RecordFlags & { operator?: string }): Promise<void> {
  const checked = readTransfer(file, bytesIn(file));
  const merged = await withContext(data, (context) => storeTransfer(context, file, checked, { operator }));
  if (json) printJson(merged);
  else printLines(...describe(merged));
}

export function register(program: Command): void {
  const transfer = program
    .command('transfer')
    .description(tr('carry a site with its forecasts and plans in one file', '用一个文件转移站点及其预测和计划'));
  withSiteAndDays(transfer.command('export'))
    .description(tr('write a transfer file', '写出传输文件'))
    .argument('<FILE>', tr('a new file, or a folder', '新文件或目录'))
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(exportSite);
  transfer
    .command('import')
    .description(
      tr('add what a transfer file holds and the data folder lacks', '添加传输文件中有而数据目录中没有的内容'),
    )
    .argument('<FILE>', tr('a transfer file', '传输文件'))
    .option('--operator <NAME>', tr('who imports, for the audit trail', '执行导入的人，记入审计记录'))
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(importSite);
}
