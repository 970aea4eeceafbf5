import { Option, type Command } from 'commander';
import type { Language } from '../../../../engine/common/text.ts';
import { writeUserFile } from '../../../files/userFile.ts';
import { printJson, printLines } from '../output.ts';

export function register(program: Command): void {
  const command = program
    .command('network-template')
    .description('write bus and branch tables to fill in')
    .argument('<FILE>', 'the .xlsx or .csv file to write')
    .addOption(new Option('--language <LANGUAGE>', 'of the headings').choices(['en', 'zh']).default('en'))
    .option('--force', 'replace the file if it exists')
    .option('--json', 'print one JSON value');
  command.action(async (file: string, flags: { language: Language; force?: boolean; json?: boolean }) => {
    if (!/\.(xlsx|csv)$/i.test(file)) command.error('error: the file name must end in .xlsx or .csv');
    const { networkTemplate } = await import('../../../../engine/formats/network/tables/template.ts');
    writeUserFile(file, networkTemplate(/csv$/i.test(file) ? 'csv' : 'xlsx', flags.language), flags.force);
    if (flags.json) printJson({ file });
    else printLines(`Wrote ${file}. Write your network over its example, then run import-network on it.`);
  });
}
