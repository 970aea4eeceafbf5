// npm run build [-- [--out-dir DIR] [--if-stale] [node] [preload] [renderer]]
// With --out-dir, DIR becomes a runnable copy of the product (DIR/bin/feederdesk.js) and dist/ is left alone.
import vue from '@vitejs/plugin-vue';
import { cpSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { build } from 'vite';
import { BUNDLED_LIST, writeLicences } from './licences.js';

const root = resolve(import.meta.dirname, '..');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const { values, positionals } = parseArgs({
  options: { 'out-dir': { type: 'string' }, 'if-stale': { type: 'boolean' } },
  allowPositionals: true,
});
const target = resolve(values['out-dir'] ?? root);

const common = { configFile: false, logLevel: 'warn', publicDir: false };
// Neither is a fault: timings follow the machine's load, and the desktop loads at once what commands load on demand.
const checks = { bundlerTimings: false, ineffectiveDynamicImport: false };
const output = (name) => ({
  outDir: join(target, 'dist', name),
  emptyOutDir: true,
  reportCompressedSize: false,
  license: { fileName: BUNDLED_LIST },
});

/** Chunks lie beside the entries, because src/main/paths.ts counts folders up from itself. */
const forNode = (name, input, { format = 'es', extension = 'js' } = {}) => ({
  ...common,
  root,
  // Only packages with a binary or a worker file of their own are dependencies. The rest are bundled, and load faster.
  ssr: { noExternal: true, external: [...Object.keys(manifest.dependencies), 'electron'] },
  build: {
    ...output(name),
    ssr: true,
    target: 'node22',
    rolldownOptions: {
      input,
      checks,
      output: { format, entryFileNames: `[name].${extension}`, chunkFileNames: `[name]-[hash].${extension}` },
    },
  },
});

const parts = {
  node: forNode('node', {
    cli: 'src/main/hosts/cli/main.ts',
    worker: 'src/main/service/worker.ts',
    electron: 'src/main/hosts/electron/entry.ts',
    desktop: 'src/main/hosts/electron/main.ts',
  }),
  // A sandboxed preload script must be one CommonJS file.
  preload: forNode('preload', { preload: 'src/main/hosts/electron/preload.ts' }, { format: 'cjs', extension: 'cjs' }),
  renderer: {
    ...common,
    root: join(root, 'src', 'renderer'),
    base: './',
    plugins: [vue()],
    define: { __VUE_OPTIONS_API__: false, __VUE_I18N_LEGACY_API__: false, __VUE_I18N_FULL_INSTALL__: true },
    // The content security policy allows no data: addresses.
    build: { ...output('renderer'), assetsInlineLimit: 0, chunkSizeWarningLimit: 1000, rolldownOptions: { checks } },
  },
};

function copyProduct() {
  for (const name of ['package.json', ...manifest.files.filter((name) => name !== 'dist')]) {
    cpSync(join(root, name), join(target, name), { recursive: true });
  }
  const modules = join(target, 'node_modules');
  if (!existsSync(modules)) symlinkSync(join(root, 'node_modules'), modules, 'junction');
}

/** The licences are written last, so their date is that of the last whole build. */
function isFresh() {
  const changedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const builtMs = changedMs(join(target, 'dist', 'THIRD-PARTY-LICENSES.txt'));
  const sources = ['src', 'scripts'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(root, folder, name)),
  );
  return [...sources, join(root, 'package-lock.json')].every((path) => changedMs(path) < builtMs);
}

async function buildParts(names) {
  // A test runner's NODE_ENV would otherwise select Vue's development build.
  process.env.NODE_ENV = 'production';
  for (const name of names) {
    if (!parts[name]) throw new Error(`There is no part "${name}". Choose from: ${Object.keys(parts).join(', ')}.`);
    await build(parts[name]);
  }
}

if (target !== root) copyProduct();
if (positionals.length > 0) {
  await buildParts(positionals);
} else if (!values['if-stale'] || !isFresh()) {
  await buildParts(Object.keys(parts));
  writeLicences(root, join(target, 'dist'), Object.keys(parts));
}
