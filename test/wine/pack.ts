import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { packUnpacked } from '../support/packed.ts';

declare module 'vitest' {
  interface ProvidedContext {
    windowsTree: string;
  }
}

/** Packs the Windows tree with Node.js for Windows in Electron's place, which is what the command line uses it as. */
export default async function pack(project: TestProject) {
  execFileSync(process.execPath, ['scripts/build.js', '--if-stale'], { stdio: 'inherit' });
  const folder = mkdtempSync(join(tmpdir(), 'feederdesk 程序 '));
  project.provide('windowsTree', (await packUnpacked('win', folder, process.env.WINDOWS_NODE)).tree);
  return () => rmSync(folder, { recursive: true, force: true });
}
