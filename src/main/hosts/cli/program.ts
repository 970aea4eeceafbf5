import { Command, CommanderError, Option } from 'commander';
import { describeFault, InputError } from '../../../engine/common/inputError.ts';
import { version } from '../../paths.ts';
import { commands } from './commands/index.ts';
import { language, languageFlagIn, LANGUAGES, localeLanguage, tr, useLanguage } from './language.ts';
import { EXIT, printNote } from './output.ts';

function addCommonFlags(command: Command): void {
  if (!command.options.some(({ long }) => long === '--language')) {
    const description = tr(
      'the language of help, tables and messages; else the locale’s',
      '帮助、表格和消息的语言；不指定则按系统区域设置',
    );
    command.addOption(new Option('--language <LANGUAGE>', description).choices(LANGUAGES));
  }
  if (command.commands.length > 0)
    command.helpCommand('help [command]', tr('display help for command', '显示命令的帮助'));
  command.commands.forEach(addCommonFlags);
}

export async function programFor(name: string): Promise<Command> {
  const program = new Command('feederdesk')
    .description(
      tr(
        'Dispatch console for active distribution networks. With no command, it opens the console.',
        '主动配电网调度控制台。不带命令时打开控制台。',
      ),
    )
    .version(version, '-V, --version', tr('output the version number', '显示版本号'))
    .enablePositionalOptions()
    .exitOverride();
  if (language() === 'zh') (await import('./chineseHelp.ts')).speakChinese(program);
  const loaders = Object.hasOwn(commands, name) ? [commands[name]] : Object.values(commands);
  for (const { register } of await Promise.all(loaders.map((load) => load()))) register(program);
  addCommonFlags(program);
  return program;
}

function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof InputError) {
    printNote(error.faults.map((fault) => describeFault(fault, language())).join('\n'));
    return EXIT.badInput;
  }
  printNote(
    tr(
      'feederdesk has failed. These details belong in a fault report:',
      'feederdesk 发生故障。报告故障时请附上以下详情：',
    ),
  );
  console.error(error);
  return EXIT.failed;
}

/** Runs a command line, and leaves its exit status in `process.exitCode`. */
export async function runProgram(given: string[]): Promise<void> {
  const { chosen, others } = languageFlagIn(given);
  useLanguage(chosen ?? localeLanguage());
  const namesNoCommand = others.length === 0 || /^--(data|port|browser)\b/.test(others[0]);
  try {
    const program = await programFor(namesNoCommand ? 'open' : others[0]);
    await program.parseAsync(namesNoCommand ? ['open', ...given] : given, { from: 'user' });
  } catch (error) {
    process.exitCode = exitStatusOf(error);
  }
}
