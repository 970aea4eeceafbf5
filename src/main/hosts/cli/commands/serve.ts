import type { Command } from 'commander';
import { tr } from '../language.ts';
import { addServeFlags, serveConsole, type ServeFlags } from '../serveConsole.ts';

export function register(program: Command): void {
  addServeFlags(program.command('serve'))
    .description(
      tr(
        'serve the console on loopback, and print the address that opens it',
        '在本机回环地址上提供控制台，并输出打开它的地址',
      ),
    )
    .option('--json', tr('print {url, dataDir}', '输出 {url, dataDir}'))
    .action((flags: ServeFlags) => serveConsole(flags));
}
