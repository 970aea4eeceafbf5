import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename, resolve } from 'node:path';
import { onTestFinished, vi } from 'vitest';

const refusal = (code: string, syscall: string, path: string, dest?: string) =>
  Object.assign(new Error(`${code}: ${syscall} '${path}'`), { code, syscall, path, dest });

/**
 * Until the test ends, this thread's disk refuses what Windows refuses: to make a folder in `roots`, and to move,
 * replace or delete a file whose name `isHeld`. `npm run wine` meets real held files.
 */
export function windowsDisk(roots: string[] = []) {
  const disk = { isHeld: (() => false) as (name: string) => boolean };
  const real = { ...fs, ...fs.promises };
  const refuseRoot = (path: string) => {
    if (roots.includes(resolve(path))) throw refusal('EPERM', 'mkdir', path);
  };
  const isHeld = (path: string) => fs.existsSync(path) && disk.isHeld(basename(path));
  const refuseMove = (from: string, to: string) => {
    if (isHeld(from)) throw refusal('EBUSY', 'rename', from, to);
    if (isHeld(to)) throw refusal('EPERM', 'rename', from, to);
  };
  const refuseDelete = (path: string) => {
    if (isHeld(path)) throw refusal('EBUSY', 'unlink', path);
  };
  const spies = [
    vi.spyOn(fs, 'mkdirSync').mockImplementation((path, how) => (refuseRoot(`${path}`), real.mkdirSync(path, how))),
    vi
      .spyOn(fs.promises, 'mkdir')
      .mockImplementation(async (path, how) => (refuseRoot(`${path}`), real.mkdir(path, how))),
    vi.spyOn(fs, 'renameSync').mockImplementation((a, b) => (refuseMove(`${a}`, `${b}`), real.renameSync(a, b))),
    vi.spyOn(fs.promises, 'rename').mockImplementation(async (a, b) => (refuseMove(`${a}`, `${b}`), real.rename(a, b))),
    vi.spyOn(fs, 'unlinkSync').mockImplementation((path) => (refuseDelete(`${path}`), real.unlinkSync(path))),
    vi.spyOn(fs, 'rmSync').mockImplementation((path, how) => (refuseDelete(`${path}`), real.rmSync(path, how))),
  ];
  syncBuiltinESMExports();
  onTestFinished(() => {
    for (const spy of spies) spy.mockRestore();
    syncBuiltinESMExports();
  });
  return disk;
}
