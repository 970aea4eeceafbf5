import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, onTestFinished } from 'vitest';
import { productDir } from '../../src/main/paths.ts';
import { tempFolder } from '../support/tempFolder.ts';

export const tree = inject('windowsTree');

const windowsNode = join(tree, 'feederdesk.exe');

/** Wine shows the whole of this computer as drive Z. */
export const onWindows = (path: string) => `Z:${path.replaceAll('/', '\\')}`;

/** A new folder that Windows programs see as a drive until the test ends. Each test takes a letter of its own. */
export function drive(letter: string): string {
  const [folder, link] = [tempFolder(), join(process.env.WINEPREFIX!, 'dosdevices', `${letter.toLowerCase()}:`)];
  rmSync(link, { force: true });
  symlinkSync(folder, link);
  onTestFinished(() => rmSync(link));
  return folder;
}

/** Output goes to files, since Node.js under Wine cannot write to a Unix pipe. It is killed when the test ends. */
export function start(command: string, args: string[], cwd?: string) {
  const folder = tempFolder();
  const files = ['out', 'err'].map((name) => join(folder, name));
  const stdio = ['/dev/null', ...files].map((file, index) => openSync(file, index ? 'a' : 'r'));
  const child = spawn(command, args, { cwd, stdio });
  stdio.forEach((descriptor) => closeSync(descriptor));
  const exited = once(child, 'exit');
  const [stdout, stderr] = files.map((file) => () => readFileSync(file, 'utf8'));
  const kill = async () => void (child.kill('SIGKILL'), await exited);
  onTestFinished(kill);
  return {
    stdout,
    stderr,
    kill,
    says: (pattern: RegExp) => expect.poll(() => stdout() + stderr()).toMatch(pattern),
    ended: async () => ({ status: (await exited)[0] as number | null, stdout: stdout(), stderr: stderr() }),
  };
}

const cli = onWindows(join(tree, 'resources/app.asar.unpacked/bin/feederdesk.js'));

export const startOnWindows = (...args: string[]) => start('wine', [windowsNode, cli, ...args]);

export const startOnLinux = (...args: string[]) =>
  start(process.execPath, [join(productDir, 'bin/feederdesk.js'), ...args]);

export async function jsonOf(command: ReturnType<typeof start>) {
  const { status, stdout, stderr } = await command.ended();
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Has a Windows program keep a file open, until the function that is returned is called. */
export async function holdOpen(windowsPath: string, sharing: 'shared' | 'exclusive') {
  // libuv's flag for opening with no sharing, as a spreadsheet program does.
  const flags = sharing === 'exclusive' ? 0x10000000 : 0;
  const script = `fs.openSync(process.argv[1], ${flags}); console.log('open'); setInterval(() => {}, 1000)`;
  const holder = start('wine', [windowsNode, '-e', script, windowsPath]);
  await holder.says(/^open/);
  return holder.kill;
}
