import { execFile } from 'node:child_process';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { productDir } from '../../src/main/paths.ts';

/** Packs into `folder` around a stand-in for Electron, by default an empty file, so that nothing is downloaded. */
export async function packUnpacked(platform: 'linux' | 'win', folder: string, binary?: string) {
  const standIn = join(folder, 'electron');
  mkdirSync(join(standIn, 'locales'), { recursive: true });
  writeFileSync(join(standIn, 'locales', 'en-US.pak'), '');
  const program = join(standIn, platform === 'win' ? 'electron.exe' : 'electron');
  if (binary) copyFileSync(binary, program);
  else writeFileSync(program, '');
  const options = {
    extends: join(productDir, 'electron-builder.yml'),
    electronDist: standIn,
    directories: { output: folder },
    // These three edit the real binary.
    electronFuses: null,
    disableAsarIntegrity: true,
    win: { signAndEditExecutable: false },
  };
  const config = join(folder, 'options.json');
  writeFileSync(config, JSON.stringify(options));
  const args = ['node_modules/electron-builder/cli.js', `--${platform}`, '--x64', '--dir', '--config', config];
  await promisify(execFile)(process.execPath, args, { cwd: productDir });
  const tree = join(folder, `${platform}-unpacked`);
  return { tree, app: join(tree, 'resources', 'app.asar.unpacked') };
}
