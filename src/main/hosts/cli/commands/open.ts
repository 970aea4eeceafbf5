import { resolve } from 'node:path';
import type { Command } from 'commander';
import { openBrowser, openDesktop } from '../../electron/launch.ts';
import { addServeFlags, serveConsole, type ServeFlags } from '../serveConsole.ts';

async function open(flags: ServeFlags & { browser?: boolean }): Promise<void> {
  if (!flags.browser && flags.port === undefined) {
    if (await openDesktop(flags.data ? [`--data=${resolve(flags.data)}`] : [])) return;
    console.error('The desktop window cannot be opened here, so the console opens in the browser.');
  }
  await serveConsole(flags, openBrowser);
}

export function register(program: Command): void {
  addServeFlags(program.command('open'))
    .description('open the console in its window, or else in the browser (the default command)')
    .option('--browser', 'use the browser even where the window could open')
    .action(open);
}
