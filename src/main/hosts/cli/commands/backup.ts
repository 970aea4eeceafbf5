import type { Command } from 'commander';
import { basename, join } from 'node:path';
import { writeBackup } from '../../../store/backup.ts';
import { backupsDir, listBackups, newBackupPath, type BackupEntry } from '../../../store/backupFolder.ts';
import { jsonOption } from '../flags.ts';
import { tr } from '../language.ts';
import { printJson, printTable } from '../output.ts';
import { dataOption, newFilePath, reportWritten, type RecordFlags } from '../recordFiles.ts';
import { wordsFor } from '../words.ts';

const kindName = wordsFor<BackupEntry['kind']>({
  automatic: '自动',
  manual: '手动',
  'before-restore': '恢复前',
  'before-upgrade': '升级前',
});

function list({ data, json }: RecordFlags): void {
  const backups = listBackups(data).map(({ name, kind, timeMs, bytes }) => ({
    file: join(backupsDir(data), name),
    kind,
    time: new Date(timeMs).toISOString(),
    bytes,
  }));
  if (json) return printJson({ backups });
  printTable(
    [tr('Time', '时间'), tr('Kind', '类型'), tr('Bytes', '字节数'), tr('File', '文件')],
    backups.map(({ time, kind, bytes, file }) => [time, kindName(kind), bytes, file]),
  );
}

function backUp(file: string | undefined, flags: RecordFlags): void {
  const usual = newBackupPath(backupsDir(flags.data), 'manual', Date.now());
  const path = newFilePath(file ?? usual, basename(usual));
  writeBackup(flags.data, path);
  reportWritten(path, flags, tr('Backed up and checked:', '已备份并通过检查，文件为'));
}

export function register(program: Command): void {
  program
    .command('backup')
    .description(
      tr(
        'write a checked copy of all records, also while the console runs',
        '写出全部记录的副本并检查；控制台运行时也可使用',
      ),
    )
    .argument(
      '[FILE]',
      tr("a new file, or a folder (default: the data folder's backups)", '新文件或目录（默认：数据目录中的 backups）'),
    )
    .addOption(dataOption())
    .option('--list', tr("list the data folder's backups instead", '改为列出数据目录中的备份'))
    .addOption(jsonOption())
    .action((file: string | undefined, flags: RecordFlags & { list?: boolean }) =>
      flags.list ? list(flags) : backUp(file, flags),
    );
}
