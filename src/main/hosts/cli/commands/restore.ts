import type { Command } from 'commander';
import { restoreStopped } from '../../../store/restore.ts';
import { printJson, printLines } from '../output.ts';
import { dataOption, type RecordFlags } from '../recordFiles.ts';

export function register(program: Command): void {
  program
    .command('restore')
    .description('replace all records with a backup, keeping a copy of those replaced')
    .argument('<FILE>', 'a backup')
    .addOption(dataOption())
    .option('--operator <NAME>', 'who restores, for the audit trail')
    .option('--json', 'print JSON')
    .action(async (file: string, { data, json, operator }: RecordFlags & { operator?: string }) => {
      const { previous } = await restoreStopped(data, file, { timeMs: Date.now(), operator });
      if (json) printJson({ file, previous: previous ?? null });
      else printLines(`Restored from ${file}`, ...(previous ? [`The replaced records are kept in ${previous}`] : []));
    });
}
