// Usage: npm run bench [-- SUITE...]. Each suite runs in a process of its own, so its peak memory is its own.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { hasIpopt, NO_IPOPT } from '../test/validation/ipoptPython.ts';
import { hasShared, NO_SHARED } from '../test/validation/sharedPath.ts';
import { hasMatpower, MISSED } from './support.ts';

const NEED_SHARED = [
  'bat',
  'day-ahead',
  'estimation',
  'ipopt',
  'matpower',
  'peak',
  'replay',
  'schemes',
  'screens',
  'sweep',
  'year',
];
const COMPARE_WITH_IPOPT = ['ipopt', 'sweep'];
const COMPARE_WITH_MATPOWER = ['bat', 'matpower', 'replay', 'year'];

/**
 * The soak ends two dozen threads within one process, and glibc keeps what each has freed in an arena of its own. That
 * is no leak, but would hide one.
 */
const ONE_ARENA = { MALLOC_ARENA_MAX: '1' };

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

const folder = new URL('suites/', import.meta.url);
const known = readdirSync(folder).map((file) => file.replace(/\.ts$/, ''));
const leftOut = hasShared ? [] : NEED_SHARED;
const named = process.argv.slice(2);
for (const name of named) {
  if (!known.includes(name)) refuse(`There is no suite "${name}". Choose from: ${known.join(', ')}.`);
  if (leftOut.includes(name)) refuse(`The suite "${name}" ${NO_SHARED}.`);
}
const wanted = named.length ? named : known.filter((name) => !leftOut.includes(name));

console.log(
  `${cpus()[0].model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}`,
);
const missed: string[] = [];
const failed: string[] = [];
for (const name of wanted) {
  console.log(`\n== ${name}`);
  const script = `import(${JSON.stringify(new URL(`${name}.ts`, folder))}).then((suite) => suite.run())`;
  const env = { ...process.env, ...(name === 'live' && ONE_ARENA) };
  const { status } = spawnSync(process.execPath, ['--eval', script], { stdio: 'inherit', env });
  if (status !== 0) (status === MISSED ? missed : failed).push(name);
}

function list(heading: string, names: string[]): void {
  if (names.length) console.log(`${heading}\n  ${names.join(', ')}`);
}

console.log();
list(`Left out. Each of these ${NO_SHARED}`, named.length ? [] : leftOut);
list(
  'Not compared with MATPOWER: install Octave, and set MATPOWER to a copy of github.com/MATPOWER/matpower',
  hasMatpower ? [] : wanted.filter((name) => COMPARE_WITH_MATPOWER.includes(name)),
);
const withIpopt = wanted.filter((name) => COMPARE_WITH_IPOPT.includes(name));
if (withIpopt.length && !hasIpopt()) list(NO_IPOPT, withIpopt);
list('Stopped with an error', failed);
list('Missed a target (marked NO above; docs/performance.md explains the targets)', missed);
if (missed.length || failed.length) process.exitCode = 1;
else console.log('Every target that was judged is met.');
