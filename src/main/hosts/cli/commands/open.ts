import { resolve } from 'node:path';
import type { Command } from 'commander';
import { openBrowser, openDesktop } from '../../electron/launch.ts';
import { tr } from '../language.ts';
import { printNote } from '../output.ts';
import { addServeFlags, serveConsole, type ServeFlags } from '../serveConsole.ts';

async function open(flags: ServeFlags & { browser?: boolean }): Promise<void> {
  if (!flags.browser && flags.port === undefined) {
    if (await openDesktop(flags.data ? [`--data=${resolve(flags.data)}`] : [])) return;
    printNote(
      tr(
        'The desktop window cannot be opened here, so the console opens in the browser.',
        '此处无法打开桌面窗口，改在浏览器中打开控制台。',
      ),
    );
  }
  await serveConsole(flags, openBrowser);
}

export function register(program: Command): void {
  addServeFlags(program.command('open'))
    .description(
      tr(
        'open the console in its window, or else in the browser (the default command)',
        '在窗口中打开控制台，不行则用浏览器（默认命令）',
      ),
    )
    .option('--browser', tr('use the browser even where the window could open', '即使能打开窗口也使用浏览器'))
    .action(open);
}
