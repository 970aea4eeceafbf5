import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Vite lists what it bundled in this file of each part. */
export const BUNDLED_LIST = 'bundled.json';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

function findPackage(name, from) {
  const folder = join(from, 'node_modules', name);
  if (existsSync(folder)) return folder;
  return dirname(from) === from ? undefined : findPackage(name, dirname(from));
}

/** The folders of the packages that are installed beside the product, and of all that they need. */
function dependencyFolders(folder, found = new Set()) {
  const { dependencies, optionalDependencies } = readJson(join(folder, 'package.json'));
  for (const name of Object.keys({ ...dependencies, ...optionalDependencies })) {
    const child = findPackage(name, folder);
    if (child && !found.has(child)) dependencyFolders(child, found.add(child));
  }
  return found;
}

function describe(folder) {
  const { name, version, license } = readJson(join(folder, 'package.json'));
  const files = readdirSync(folder, { withFileTypes: true }).filter(
    (entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name),
  );
  const text = files.map((entry) => readFileSync(join(folder, entry.name), 'utf8').trim()).join('\n\n');
  return { name, version, identifier: license, text };
}

function takeBundled(partDir) {
  const list = join(partDir, BUNDLED_LIST);
  if (!existsSync(list)) return [];
  const packages = readJson(list);
  rmSync(list);
  return packages;
}

export function writeLicences(root, distDir, partNames) {
  const packages = [
    ...partNames.flatMap((name) => takeBundled(join(distDir, name))),
    ...[...dependencyFolders(root)].map(describe),
  ];
  const sections = new Map(
    packages.map(({ name, version, identifier, text }) => [
      `${name} ${version} (${identifier})`,
      text || `The package states its licence, ${identifier}, and carries no text of it.`,
    ]),
  );
  const body = [...sections.keys()].sort().map((title) => `${'='.repeat(80)}\n${title}\n\n${sections.get(title)}\n`);
  const heading = readFileSync(join(root, 'packaging', 'notice.txt'), 'utf8');
  writeFileSync(join(distDir, 'THIRD-PARTY-LICENSES.txt'), [heading, ...body].join('\n'));
}
