import type { Command } from 'commander';
import { addServeFlags, serveConsole, type ServeFlags } from '../serveConsole.ts';

export function register(program: Command): void {
  addServeFlags(program.command('serve'))
    .description('serve the console on loopback, and print the address that opens it')
    .option('--json', 'print {url, dataDir}')
    .action((flags: ServeFlags) => serveConsole(flags));
}
