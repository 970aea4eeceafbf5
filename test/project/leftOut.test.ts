import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/tempFolder.ts';
import { NEED_SHARED } from '../validation/leftOut.ts';

const root = resolve(import.meta.dirname, '../..');

/** A copy of the validations and benchmarks, with nothing beside it. */
function clone() {
  const folder = join(tempFolder(), 'clone');
  for (const path of [
    'package.json',
    'vitest.validation.config.ts',
    'bench',
    'schema',
    'test/validation',
    'test/support',
  ])
    cpSync(join(root, path), join(folder, path), { recursive: true });
  for (const path of ['node_modules', 'src']) symlinkSync(join(root, path), join(folder, path), 'junction');

  function node(...args: string[]) {
    const env = { ...process.env, NO_COLOR: '1', MATPOWER: '', PANDAPOWER: '' };
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, env, encoding: 'utf8' });
    return { status, output: stdout + stderr };
  }
  return {
    folder,
    shared: join(folder, '../shared'),
    validate: (...args: string[]) =>
      node('node_modules/vitest/vitest.mjs', 'run', '--config', 'vitest.validation.config.ts', ...args),
    bench: (...args: string[]) => node('bench/run.ts', ...args),
  };
}

describe('validation', () => {
  function cloneWith(source: string) {
    const copy = clone();
    // The validations that need nothing take minutes, so the added test stands for them.
    for (const name of readdirSync(join(copy.folder, 'test/validation')))
      if (name.endsWith('.test.ts') && !(name in NEED_SHARED) && name !== 'otherTools.test.ts')
        rmSync(join(copy.folder, 'test/validation', name));
    writeFileSync(
      join(copy.folder, 'test/validation/added.test.ts'),
      `import { expect, test } from 'vitest';${source}`,
    );
    return copy;
  }
  const PASSES = `test('runs', () => expect(1).toBe(1));`;

  test('without ../shared passes, runs what it can, and names the rest with the way to enable it', () => {
    const { status, output } = cloneWith(PASSES).validate();
    expect(status, output).toBe(0);
    expect(output).toMatch(/Tests +1 passed/);
    const ending = output.slice(output.indexOf('Duration'));
    expect(ending).toContain('put it in ../shared');
    for (const [file, subject] of Object.entries(NEED_SHARED)) expect(ending).toContain(`- ${file}: ${subject}`);
    expect(ending).toMatch(/set MATPOWER to .*\n +- otherTools.test.ts: MATPOWER's distribution cases/);
    expect(ending).toMatch(/set PANDAPOWER to .*\n +- otherTools.test.ts: pandapower > case33bw/);
  });

  test('with an empty ../shared fails in each file that needs it', () => {
    const { shared, validate } = cloneWith(PASSES);
    mkdirSync(shared);
    const { status, output } = validate();
    expect(status).toBe(1);
    for (const file of Object.keys(NEED_SHARED)) expect(output).toMatch(new RegExp(`FAIL +test/validation/${file}`));
    expect(output).not.toContain('put it in ../shared');
  });

  test('fails on a skip that gives no reason', () => {
    const { status, output } = cloneWith(`${PASSES} test.skipIf(true)('silent', () => {});`).validate('added');
    expect(status).toBe(1);
    expect(output).toMatch(/gives no reason.*\n +- added.test.ts: silent/);
  });
});

describe('the benchmarks', () => {
  /** Each suite is replaced by one that reports a met target, unless `bodies` gives it another body. */
  function cloneWith(bodies: Record<string, string> = {}) {
    const copy = clone();
    const suites = join(copy.folder, 'bench/suites');
    for (const file of readdirSync(suites)) {
      const body = bodies[file] ?? `report('', [{ met: true }])`;
      writeFileSync(join(suites, file), `import { report } from '../support.ts'; export function run() { ${body} }`);
    }
    return copy;
  }

  test('without ../shared name the suites that they leave out, and refuse to be asked for one', () => {
    const { bench } = cloneWith();
    const { status, output } = bench();
    expect(status, output).toBe(0);
    expect(output).toContain('== scaling');
    expect(output).not.toContain('== year');
    expect(output).toMatch(/Left out.*\.\.\/shared.*\n +bat, .*year/);
    expect(bench('year')).toMatchObject({ status: 2, output: expect.stringContaining('../shared') });
  });

  test('tell a missed target from an error, and name what was not compared with MATPOWER', () => {
    const { shared, bench } = cloneWith({ 'bat.ts': `report('', [{ met: false }])`, 'kills.ts': 'throw new Error()' });
    mkdirSync(shared);
    const { status, output } = bench('bat', 'kills', 'scaling');
    expect(status).toBe(1);
    expect(output).toMatch(/Missed a target.*\n +bat\n/);
    expect(output).toMatch(/Stopped with an error\n +kills\n/);
    expect(output).toMatch(/Not compared with MATPOWER.*\n +bat\n/);
  });
});
