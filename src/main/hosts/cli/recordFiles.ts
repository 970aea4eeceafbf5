import { Option, type Command } from 'commander';
import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError } from '../../../engine/common/inputError.ts';
import { literal, text } from '../../../engine/common/text.ts';
import { defaultDataDir } from '../../paths.ts';
import { publishWritten } from '../../store/durableFile.ts';
import type { SiteSummary } from '../../store/sites.ts';
import { asStorageError, storageError } from '../../store/storageError.ts';
import { parseDay, parseFolder } from './flags.ts';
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

export type ExportFlags = RecordFlags & Partial<Record<'site' | 'from' | 'to', string>>;

export const withSiteAndDays = (command: Command): Command =>
  command
    .option('--site <NAME>', tr("the site's name or number, if there are several", '有多个站点时，站点的名称或编号'))
    .option('--from <DAY>', tr('the first day (default: the earliest)', '开始日期（默认：最早一天）'), parseDay)
    .option('--to <DAY>', tr('the last day (default: the latest)', '结束日期（默认：最后一天）'), parseDay);

export function chooseSite(sites: SiteSummary[], wanted: string | undefined, command: string): SiteSummary {
  const own = sites.filter((site) => !site.isExample && !site.isArchived);
  const named = sites.filter(({ id, name }) => name === wanted || String(id) === wanted);
  const candidates = wanted === undefined ? (own.length > 0 ? own : sites) : named;
  if (candidates.length === 1) return candidates[0];
  const known = sites.map(({ id, name }) => `${id} "${name}"`).join(', ') || '-';
  throw new InputError({
    code: `${command}.whichSite`,
    place: literal('--site'),
    cause: text(`${candidates.length} sites match.`, `匹配的站点有 ${candidates.length} 个。`),
    cure: text(`Give the number or name of one of: ${known}.`, `请给出以下站点之一的编号或名称：${known}。`),
  });
}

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
