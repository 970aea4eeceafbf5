import type { Command } from 'commander';
import { restoreStopped } from '../../../store/restore.ts';
import { jsonOption } from '../flags.ts';
import { tr } from '../language.ts';
import { printJson, printLines, printNote } from '../output.ts';
import { dataOption, type RecordFlags } from '../recordFiles.ts';

export function register(program: Command): void {
  program
    .command('restore')
    .description(
      tr(
        'replace all records with a backup, keeping a copy of those replaced',
        '用备份替换全部记录，并保留被替换记录的副本',
      ),
    )
    .argument('<FILE>', tr('a backup', '备份文件'))
    .addOption(dataOption())
    .option('--operator <NAME>', tr('who restores, for the audit trail', '执行恢复的人，记入审计记录'))
    .addOption(jsonOption())
    .action(async (file: string, { data, json, operator }: RecordFlags & { operator?: string }) => {
      const { previous } = await restoreStopped(data, file, { timeMs: Date.now(), operator });
      printNote(
        tr(
          'Each outbox keeps its set points until the console or run next starts and compares it with these records.',
          '输出目录中的设定值暂不变；下次启动控制台或 run 时，将按恢复后的记录核对。',
        ),
      );
      if (json) printJson({ file, previous: previous ?? null });
      else
        printLines(
          tr(`Restored from ${file}`, `已从 ${file} 恢复`),
          ...(previous ? [tr(`The replaced records are kept in ${previous}`, `被替换的记录保存在 ${previous}`)] : []),
        );
    });
}
