import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { ESLint } from 'eslint';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/tempFolder.ts';

const root = resolve(import.meta.dirname, '../..');

test('a list of devices in the schema alone fails to compile, in both registries', () => {
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile).config,
    ts.sys,
    root,
  );
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (path) =>
    path.endsWith('site/schema.ts')
      ? readFile(path)!.replace(
          '  network: networkSchema,',
          '  pumps: listOf(z.object({ id: key, bus: busId })).default([]),\n$&',
        )
      : readFile(path);
  const registries = ['index.ts', 'audits.ts'].map((name) => join(root, 'src/engine/devices', name));
  const program = ts.createProgram(registries, { ...options, types: [] }, host);
  for (const path of registries) {
    const messages = program
      .getSemanticDiagnostics(program.getSourceFile(path))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
    expect(messages, relative(root, path)).toEqual([expect.stringContaining("Property 'pumps' is missing")]);
  }
});

test.each([
  ['devices/battery/audit.ts', "export { batteryLimits } from './limits.ts';", /shares no code/],
  ['dispatch/verify/verify.ts', "export { envelopeOf } from '../envelope.ts';", /shares no code/],
  ['realtime/caps.ts', 'export const count = (site: Site): number => site.storage.length;', /the registry/],
  ['../main/log.ts', "export { mkdirSync } from 'node:fs';", /drive's root/],
])('ESLint refuses in %s: %s', async (path, code, message) => {
  const [{ messages }] = await new ESLint({ cwd: root }).lintText(code, { filePath: join(root, 'src/engine', path) });
  expect(messages.map(({ message }) => message)).toEqual([expect.stringMatching(message)]);
});

test('the import check finds a cycle of types, and every way past the registries', () => {
  const folder = tempFolder();
  for (const path of ['src/engine', 'tsconfig.json', 'package.json', '.dependency-cruiser.js'])
    cpSync(join(root, path), join(folder, path), { recursive: true });
  const add = (path: string, from: string) => {
    const file = join(folder, 'src/engine', path);
    writeFileSync(file, `import type {} from '${from}';\n${readFileSync(file, 'utf8')}`);
  };
  add('forecast/outlook.ts', './forecaster.ts');
  add('network/feeder.ts', '../devices/pins.ts');
  add('devices/battery/limits.ts', './audit.ts');
  add('realtime/caps.ts', '../devices/generator/model.ts');
  const command = join(root, 'node_modules/dependency-cruiser/bin/dependency-cruiser.mjs');
  const { stdout } = spawnSync(process.execPath, [command, 'src', '-T', 'json'], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 1e8,
  });
  const found = JSON.parse(stdout).summary.violations.map(
    ({ rule, from }) => `${rule.name} ${from.replace('src/engine/', '')}`,
  );
  expect(found).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^no-cycle forecast/),
      'verifier-is-independent dispatch/verify/verify.ts',
      'solvers-keep-their-own-limits devices/battery/limits.ts',
      'kinds-go-through-the-registry realtime/caps.ts',
    ]),
  );
});
