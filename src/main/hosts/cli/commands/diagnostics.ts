import type { Command } from 'commander';
import { diagnosticsName } from '../../../store/backupFolder.ts';
import { diagnosticsOf } from '../../../store/diagnostics.ts';
import { dataOption, newFilePath, reportWritten, saveFile, type RecordFlags } from '../recordFiles.ts';

export function register(program: Command): void {
  program
    .command('diagnostics')
    .description('write a zip of the logs, the versions and a check of the database')
    .argument('[FILE]', 'a new file, or a folder', '.')
    .addOption(dataOption())
    .option('--json', 'print JSON')
    .action((file: string, flags: RecordFlags) => {
      const path = newFilePath(file, diagnosticsName(Date.now()));
      saveFile(path, diagnosticsOf(flags.data, Date.now()));
      reportWritten(path, flags, 'Wrote');
    });
}
