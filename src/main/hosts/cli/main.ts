import { Command, CommanderError } from 'commander';
import { InputError } from '../../../engine/common/inputError.ts';
import { version } from '../../paths.ts';
import { commands } from './commands/index.ts';
import { EXIT, printable } from './output.ts';

async function programFor(args: string[]): Promise<Command> {
  const program = new Command('feederdesk')
    .description('Dispatch console for active distribution networks. With no command, it opens the console.')
    .version(version)
    .enablePositionalOptions()
    .exitOverride();
  const loaders = Object.hasOwn(commands, args[0]) ? [commands[args[0]]] : Object.values(commands);
  for (const { register } of await Promise.all(loaders.map((load) => load()))) register(program);
  return program;
}

function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof InputError) {
    console.error(printable(error.message));
    return EXIT.badInput;
  }
  console.error(error);
  return EXIT.failed;
}

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const given = process.argv.slice(2);
const namesNoCommand = given.length === 0 || /^--(data|port|browser)\b/.test(given[0]);
const args = namesNoCommand ? ['open', ...given] : given;
try {
  await (await programFor(args)).parseAsync(args, { from: 'user' });
} catch (error) {
  process.exitCode = exitStatusOf(error);
}
