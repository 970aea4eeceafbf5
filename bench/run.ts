// Usage: npm run bench [-- SUITE...]. Each suite runs in a process of its own, so its peak memory is its own.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';

const folder = new URL('suites/', import.meta.url);
const known = readdirSync(folder).map((file) => file.replace(/\.ts$/, ''));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = wanted.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Choose from: ${known.join(', ')}.`);
  process.exit(2);
}

console.log(
  `${cpus()[0].model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}`,
);
const failed = wanted.filter((name) => {
  console.log(`\n== ${name}`);
  const script = `import(${JSON.stringify(new URL(`${name}.ts`, folder))}).then((suite) => suite.run())`;
  return spawnSync(process.execPath, ['--eval', script], { stdio: 'inherit' }).status !== 0;
});
console.log(failed.length ? `\nMissed a target, or could not run: ${failed.join(', ')}` : '\nNo target was missed.');
process.exitCode = failed.length ? 1 : 0;
