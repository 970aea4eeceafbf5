import { type Command } from 'commander';
import type { Language } from '../../../../engine/common/text.ts';
import { writeUserFile } from '../../../files/userFile.ts';
import { headingLanguageOption, jsonOption } from '../flags.ts';
import { tr } from '../language.ts';
import { printJson, printLines } from '../output.ts';

export function register(program: Command): void {
  const command = program
    .command('network-template')
    .description(tr('write bus and branch tables to fill in', '写出供填写的节点表和支路表'))
    .argument('<FILE>', tr('the .xlsx or .csv file to write', '要写入的 .xlsx 或 .csv 文件'))
    .addOption(headingLanguageOption())
    .option('--force', tr('replace the file if it exists', '文件已存在时将其覆盖'))
    .addOption(jsonOption());
  command.action(async (file: string, flags: { force?: boolean; json?: boolean }) => {
    if (!/\.(xlsx|csv)$/i.test(file))
      command.error(tr('error: the file name must end in .xlsx or .csv', '错误：文件名须以 .xlsx 或 .csv 结尾。'));
    const { networkTemplate } = await import('../../../../engine/formats/network/tables/template.ts');
    // The file does not follow the locale, so that a script gets the same one everywhere.
    const { language = 'en' } = command.optsWithGlobals<{ language?: Language }>();
    writeUserFile(file, networkTemplate(/csv$/i.test(file) ? 'csv' : 'xlsx', language), flags.force);
    if (flags.json) printJson({ file });
    else
      printLines(
        tr(
          `Wrote ${file}. Write your network over its example, then run import-network on it.`,
          `已写入 ${file}。请用您的网络替换其中的示例，再对它运行 import-network。`,
        ),
      );
  });
}
