import type { Command } from 'commander';
import { basename, join } from 'node:path';
import { writeBackup } from '../../../store/backup.ts';
import { backupsDir, listBackups, newBackupPath } from '../../../store/backupFolder.ts';
import { printJson, printTable } from '../output.ts';
import { dataOption, newFilePath, reportWritten, type RecordFlags } from '../recordFiles.ts';

function list({ data, json }: RecordFlags): void {
  const backups = listBackups(data).map(({ name, kind, timeMs, bytes }) => ({
    file: join(backupsDir(data), name),
    kind,
    time: new Date(timeMs).toISOString(),
    bytes,
  }));
  if (json) return printJson({ backups });
  printTable(
    ['Time', 'Kind', 'Bytes', 'File'],
    backups.map(({ time, kind, bytes, file }) => [time, kind, bytes, file]),
  );
}

function backUp(file: string | undefined, flags: RecordFlags): void {
  const usual = newBackupPath(backupsDir(flags.data), 'manual', Date.now());
  const path = newFilePath(file ?? usual, basename(usual));
  writeBackup(flags.data, path);
  reportWritten(path, flags, 'Backed up and checked:');
}

export function register(program: Command): void {
  program
    .command('backup')
    .description('write a checked copy of all records, also while the console runs')
    .argument('[FILE]', "a new file, or a folder (default: the data folder's backups)")
    .addOption(dataOption())
    .option('--list', "list the data folder's backups instead")
    .option('--json', 'print JSON')
    .action((file: string | undefined, flags: RecordFlags & { list?: boolean }) =>
      flags.list ? list(flags) : backUp(file, flags),
    );
}
