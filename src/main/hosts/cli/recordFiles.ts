import { Option } from 'commander';
import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { defaultDataDir } from '../../paths.ts';
import { publishWritten } from '../../store/durableFile.ts';
import { asStorageError, storageError } from '../../store/storageError.ts';
import { parseFolder } from './flags.ts';
import { tr } from './language.ts';
import { printJson, printLines } from './output.ts';

export interface RecordFlags {
  data: string;
  json?: boolean;
}

export const dataOption = (): Option =>
  new Option('--data <DIR>', tr('the data folder', '数据目录'))
    .argParser(parseFolder)
    .default(defaultDataDir(), tr("the console's", '控制台的数据目录'));

/** Where to write: `given`, or `name` inside it if it is a folder. An existing file is never replaced. */
export function newFilePath(given: string, name: string): string {
  const isFolder = /[/\\]$/.test(given) || (existsSync(given) && statSync(given).isDirectory());
  const path = resolve(isFolder ? join(given, name) : given);
  if (existsSync(path)) throw storageError('exists', path);
  return path;
}

export function saveFile(path: string, content: Uint8Array): void {
  try {
    publishWritten(path, (partial) => writeFileSync(partial, content));
  } catch (error) {
    throw asStorageError(error, path);
  }
}

export function reportWritten(path: string, { json }: RecordFlags, sentence: string): void {
  if (json) printJson({ file: path, bytes: statSync(path).size });
  else printLines(`${sentence} ${path}`);
}
