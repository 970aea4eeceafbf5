import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { productDir, version } from '../../src/main/paths.ts';
import { expectWorkingProduct, runFile } from '../support/installed.ts';
import { committedSchema } from '../support/jsonSchema.ts';
import { packUnpacked } from '../support/packed.ts';
import { tempFolder } from '../support/tempFolder.ts';

const node = (script: string, args: string[], cwd = productDir) => runFile(process.execPath, [script, ...args], cwd);

beforeAll(() => node('scripts/build.js', ['--if-stale']));

function expectComplete(tree: string, app: string, files: string[], binding: string) {
  const inApp = [
    'dist/node/electron.js',
    'dist/node/desktop.js',
    'dist/preload/preload.cjs',
    'dist/renderer/index.html',
    'db/001_core.sql',
    'packaging/icon.png',
    'node_modules/highs/build/highs.wasm',
    `node_modules/better-sqlite3/prebuilds/${binding}.node`,
  ];
  const paths = [
    ...[...files, 'resources/app.asar', 'resources/docs/install.md', 'resources/schema/site.schema.json'].map((file) =>
      join(tree, file),
    ),
    ...inApp.map((file) => join(app, file)),
  ];
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
  expect(JSON.parse(readFileSync(join(app, 'package.json'), 'utf8')).version).toBe(version);

  const licences = readFileSync(join(tree, 'THIRD-PARTY-LICENSES.txt'), 'utf8');
  const packed = readdirSync(join(app, 'node_modules')).filter((name) => !name.startsWith('@'));
  expect([...packed, 'chart.js', 'pinia'].filter((name) => !licences.includes(`\n${name} `))).toEqual([]);
  expect(packed.filter((name) => /^(node-linux|electron|vite)/.test(name))).toEqual([]);
}

describe('the desktop packages', () => {
  test('the Linux tree is complete, and its code plans a day and serves the console', async ({ skip }) => {
    skip(process.platform !== 'linux', 'needs Linux');
    const folder = tempFolder();
    const { tree, app } = await packUnpacked('linux', folder);
    expectComplete(tree, app, ['feederdesk'], 'linux-x64');
    // Node takes the place of Electron, which the wrapper runs as Node.
    rmSync(join(tree, 'feederdesk'));
    symlinkSync(process.execPath, join(tree, 'feederdesk'));
    await expectWorkingProduct([join(tree, 'feederdesk-cli')], folder);
  });

  test('the Windows tree is complete', async () => {
    const { tree, app } = await packUnpacked('win', tempFolder());
    expectComplete(tree, app, ['feederdesk.exe', 'feederdesk-cli.cmd'], 'win32-x64');
    // The installer would offer it as the link to help.
    expect(JSON.parse(readFileSync(join(app, 'package.json'), 'utf8')).homepage).toBeUndefined();
    expect(readFileSync(join(tree, 'feederdesk-cli.cmd'), 'latin1')).toMatch(/^([ -~]*\r\n)+$/);
  });

  const builder = (file: string) => join(productDir, 'node_modules/app-builder-lib/out', file);
  const load = createRequire(import.meta.url);
  const settings = () => load(builder('util/config/config.js')).getConfig(productDir, null, null);

  test('each start of the portable program unpacks into a folder of its own', async () => {
    // The builder's manual and its code disagree, so a new version must be read again.
    expect(readFileSync(builder('targets/nsis/NsisTarget.js'), 'utf8')).toMatch(
      /if \(typeof unpackDirName === "string" \|\| !unpackDirName\) \{\s+defines\.UNPACK_DIR_NAME =/,
    );
    const { portable } = await settings();
    expect([portable.unpackDirName, portable.useZip]).toEqual([true, undefined]);
  });

  test("the deb needs the builder's own list and what that leaves out; the AppImage asks for the sandbox", async () => {
    load(builder('index.js'));
    const usual = load(builder('targets/FpmTarget.js')).default.prototype.getDefaultDepends('deb');
    const { deb, appImage } = await settings();
    expect(deb.depends).toEqual(expect.arrayContaining([...usual, 'libasound2t64 | libasound2', 'libgbm1']));
    expect(appImage.executableArgs).toEqual([]);
  });
});

describe('installed outside the checkout', () => {
  beforeEach(({ skip }) => skip(!process.env.npm_execpath, 'needs npm: start it with npm run validate'));

  const npm = (args: string[], cwd?: string) =>
    node(process.env.npm_execpath!, [...args, '--prefer-offline', '--no-audit'], cwd);

  async function expectInstallToWork(source: string) {
    const folder = tempFolder();
    writeFileSync(join(folder, 'package.json'), '{}');
    await npm(['install', source], folder);
    const installed = join(folder, 'node_modules', 'feederdesk');
    expect(existsSync(join(installed, 'dist', 'THIRD-PARTY-LICENSES.txt'))).toBe(true);
    expect(createRequire(join(folder, 'package.json'))('feederdesk/schema/site.schema.json')).toEqual(committedSchema);
    await expectWorkingProduct([process.execPath, join(installed, 'bin', 'feederdesk.js')], folder);
  }

  test('from npm pack', async () => {
    const folder = tempFolder();
    await npm(['pack', '--ignore-scripts', '--pack-destination', folder]);
    await expectInstallToWork(join(folder, `feederdesk-${version}.tgz`));
  });

  // It installs every build tool again, which takes as long as all the other checks here together.
  test('from a git URL, as last committed', async ({ skip }) => {
    skip(!process.env.FEEDERDESK_CHECK_GIT_INSTALL, 'is slow: set FEEDERDESK_CHECK_GIT_INSTALL=1 to run it');
    await expectInstallToWork(`git+${pathToFileURL(productDir)}`);
  });
});
