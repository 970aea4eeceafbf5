import { existsSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { text, type Text } from '../../../engine/common/text.ts';
import { defaultDataDir } from '../../paths.ts';

type Launch = Pick<NodeJS.Process, 'argv' | 'env' | 'execPath'>;

const UNINSTALLER = 'Uninstall feederdesk.exe';

/**
 * The portable program runs in a temporary folder that goes at its exit, so there a relative path counts from the
 * folder of the file that the user started.
 */
export function chosenDataDir({ argv, env }: Launch, { resolve, sep } = path): string {
  // Not strict, because Chromium takes flags of its own.
  const { data } = parseArgs({ args: argv.slice(1), options: { data: { type: 'string' } }, strict: false }).values;
  // At a drive's root it is `C:`, which alone would mean the current folder of that drive.
  const startDir = env.PORTABLE_EXECUTABLE_DIR ? env.PORTABLE_EXECUTABLE_DIR + sep : '.';
  return resolve(startDir, typeof data === 'string' ? data : defaultDataDir(env));
}

/** The installer empties the program's folder at each upgrade, and a shortcut starts the program in that folder. */
export function dangerTo(dataDir: string, { env, execPath }: Launch): Text | undefined {
  const programDir = path.dirname(execPath);
  const fromProgram = path.relative(programDir, dataDir);
  const isInside = fromProgram.split(path.sep)[0] !== '..' && !path.isAbsolute(fromProgram);
  if (!isInside || !(env.PORTABLE_EXECUTABLE_DIR || existsSync(path.join(programDir, UNINSTALLER)))) return undefined;
  return text(
    `${dataDir} lies in the program's own folder, which is deleted by an upgrade, by uninstalling, and when the portable program ends. Back up from the File menu, start with another --data folder, and restore there.`,
    `${dataDir} 位于程序自身的目录中；升级、卸载或便携版退出时，该目录会被删除。请通过“文件”菜单备份，再用 --data 指定其他目录启动并恢复。`,
  );
}
