import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { electronBinary, openDesktop } from '../../../src/main/hosts/electron/launch.ts';
import { productDir } from '../../../src/main/paths.ts';
import { tempFolder } from '../../support/tempFolder.ts';

const AS_NODE_20 = 'data:text/javascript,Object.defineProperty(process.versions,"napi",{value:"9"})';

/** Runs the launcher as if on Node 20, around `cli` in the place of the product. */
function launch(cli: string, args: string[] = [], hasPinnedNode = true) {
  const root = tempFolder();
  const pinned = join(root, 'node_modules', `node-${process.platform}-${process.arch}`, 'bin');
  for (const folder of [pinned, join(root, 'dist', 'node')]) mkdirSync(folder, { recursive: true });
  for (const name of ['bin', 'package.json']) cpSync(join(productDir, name), join(root, name), { recursive: true });
  if (hasPinnedNode) symlinkSync(process.execPath, join(pinned, 'node'));
  writeFileSync(join(root, 'dist', 'node', 'cli.js'), cli);
  return spawn(process.execPath, ['--import', AS_NODE_20, join(root, 'bin', 'feederdesk.js'), ...args], { env: {} });
}

describe.skipIf(process.platform === 'win32')('on a Node that is too old, the launcher', () => {
  const WAITING = 'process.on("SIGTERM", () => process.exit(7)); setInterval(() => {}, 1000); console.log("up");';

  test('passes on the arguments and the exit status', async () => {
    const child = launch('console.log(process.argv.slice(2).join("|")); process.exitCode = 3;', ['a b', '站点']);
    expect(await Promise.all([text(child.stdout), once(child, 'exit')])).toEqual(['a b|站点\n', [3, null]]);
  });

  test.each([
    ['SIGTERM', [7, null]],
    ['SIGKILL', [null, 'SIGKILL']],
  ] as const)('takes the product with it on %s', async (signal, ending) => {
    const child = launch(WAITING);
    await once(child.stdout, 'data');
    child.kill(signal);
    // The product shares the launcher's output, which closes only when both have gone.
    expect(await once(child, 'close')).toEqual(ending);
  });

  test('says which Node it needs when it has none', async () => {
    const child = launch('', [], false);
    expect(await Promise.all([text(child.stderr), once(child, 'exit')])).toEqual([
      expect.stringContaining('needs Node.js 22'),
      [1, null],
    ]);
  });
});

describe('the browser takes over', () => {
  test.skipIf(process.platform === 'win32').each([
    ['cannot start', 127, false],
    ['was closed', 0, true],
  ])('or not, when Electron %s', async (_, status, hasOpened) => {
    vi.stubEnv('DISPLAY', ':test');
    onTestFinished(() => void vi.unstubAllEnvs());
    const binary = join(tempFolder(), 'electron');
    writeFileSync(binary, `#!/bin/sh\nexit ${status}\n`, { mode: 0o755 });
    expect(await openDesktop([], binary)).toBe(hasOpened);
  });

  test.skipIf(electronBinary())("when Electron's download gets no answer", async () => {
    const silent = createServer((socket) => socket.on('error', () => undefined)).listen(0, '127.0.0.1');
    onTestFinished(() => void silent.close());
    await once(silent, 'listening');
    const ELECTRON_MIRROR = `http://127.0.0.1:${(silent.address() as { port: number }).port}/`;
    const child = spawn(process.execPath, [join(productDir, 'scripts', 'getElectron.js')], {
      env: { DISPLAY: ':test', ELECTRON_MIRROR },
    });
    expect(await Promise.all([text(child.stderr), once(child, 'exit')])).toEqual([
      expect.stringMatching(/no answer.*browser/),
      [0, null],
    ]);
  });
});
