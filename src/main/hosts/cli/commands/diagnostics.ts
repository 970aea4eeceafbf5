import type { Command } from 'commander';
import { diagnosticsName } from '../../../store/backupFolder.ts';
import { diagnosticsOf } from '../../../store/diagnostics.ts';
import { jsonOption } from '../flags.ts';
import { tr } from '../language.ts';
import { dataOption, newFilePath, reportWritten, saveFile, type RecordFlags } from '../recordFiles.ts';

export function register(program: Command): void {
  program
    .command('diagnostics')
    .description(
      tr(
        'write a zip of the logs, the versions and a check of the database',
        '写出包含日志、版本信息和数据库检查结果的压缩包',
      ),
    )
    .argument('[FILE]', tr('a new file, or a folder', '新文件或目录'), '.')
    .addOption(dataOption())
    .addOption(jsonOption())
    .action((file: string, flags: RecordFlags) => {
      const path = newFilePath(file, diagnosticsName(Date.now()));
      saveFile(path, diagnosticsOf(flags.data, Date.now()));
      reportWritten(path, flags, tr('Wrote', '已写入'));
    });
}
