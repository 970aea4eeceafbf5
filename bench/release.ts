import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const RELEASE = { version: '1.0.0', commit: '0929e03' };

const repository = resolve(import.meta.dirname, '..');

/** Lends the release's source, with today's packages, in a temporary folder. With no history, lends nothing. */
export function withRelease<Result>(work: (root: string | undefined) => Result): Result {
  const args = ['archive', RELEASE.commit, 'src', 'package.json'];
  const archive = spawnSync('git', args, { cwd: repository, maxBuffer: Infinity });
  if (archive.status !== 0) return work(undefined);
  const root = mkdtempSync(join(tmpdir(), 'feederdesk-release-'));
  try {
    execFileSync('tar', ['-xf', '-'], { cwd: root, input: archive.stdout });
    symlinkSync(join(repository, 'node_modules'), join(root, 'node_modules'), 'junction');
    return work(root);
  } finally {
    rmSync(root, { recursive: true });
  }
}
