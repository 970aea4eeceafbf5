// Preloaded into the commands and worker threads that tests start. They run from source, and Node.js 22 would strip
// the types of every file again in each of them, which takes longer than most of their work.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import module from 'node:module';
import { isMainThread } from 'node:worker_threads';

const folder = new URL(`../../node_modules/.cache/stripped/${process.version}/`, import.meta.url);

/** Node.js warns on standard error that this is experimental, and tests read standard error. */
function stripQuietly(source) {
  const { emitWarning } = process;
  process.emitWarning = () => undefined;
  try {
    return module.stripTypeScriptTypes(source);
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** Kept under a hash of the source, so that it cannot go stale. */
function stripped(source) {
  const kept = new URL(createHash('sha1').update(source).digest('hex'), folder);
  if (existsSync(kept)) return readFileSync(kept, 'utf8');
  const code = stripQuietly(source);
  const partial = new URL(randomUUID(), folder);
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(partial, code);
    renameSync(partial, kept);
  } catch {
    // Some tests fill the disk or limit the size of files, and the code is as good without being kept.
  }
  return code;
}

if (!isMainThread || process.argv[1]?.endsWith('.ts'))
  module.registerHooks?.({
    load: (url, context, nextLoad) =>
      context.format === 'module-typescript'
        ? { format: 'module', source: stripped(readFileSync(new URL(url), 'utf8')), shortCircuit: true }
        : nextLoad(url, context),
  });
