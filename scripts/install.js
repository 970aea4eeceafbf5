// Installs the packages if they are missing or out of date. It runs on a fresh clone, so it imports none of them.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const manifestIn = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

function isInstalled([name, version]) {
  const folder = join(root, 'node_modules', name);
  return existsSync(join(folder, 'package.json')) && manifestIn(folder).version === version;
}

const { dependencies, devDependencies, optionalDependencies } = manifestIn(root);
const bringsItsOwnNode = `node-${process.platform}-${process.arch}` in optionalDependencies;
if (!process.features.typescript && !bringsItsOwnNode) {
  console.error(`feederdesk needs Node.js 22.18 or later; this is ${process.version}.`);
  process.exit(1);
}

if (!Object.entries({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error('Installing packages…');
  const verb = existsSync(join(root, 'node_modules')) ? 'install --no-save' : 'ci';
  const { status } = spawnSync(`npm ${verb} --include=dev --ignore-scripts --loglevel=error`, {
    cwd: root,
    shell: true,
    stdio: ['inherit', process.stderr, 'inherit'],
  });
  process.exit(status ?? 1);
}
