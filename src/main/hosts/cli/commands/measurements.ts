import { Option, type Command } from 'commander';
import { closeSync, openSync, statSync, writeFileSync } from 'node:fs';
import type { Language } from '../../../../engine/common/text.ts';
import { fileStamp } from '../../../store/backupFolder.ts';
import { readDatabase, type Database } from '../../../store/database.ts';
import { publishWritten } from '../../../store/durableFile.ts';
import { writeMeasurementCsv, type CsvScope } from '../../../store/measurements/csv.ts';
import { readBackup } from '../../../store/readBackup.ts';
import { listSites } from '../../../store/sites.ts';
import { asStorageError, faultOf } from '../../../store/storageError.ts';
import { headingLanguageOption, jsonOption, parseList } from '../flags.ts';
import { tr } from '../language.ts';
import { printJson, printLines } from '../output.ts';
import { chooseSite, dataOption, newFilePath, withSiteAndDays, type ExportFlags } from '../recordFiles.ts';

interface Flags extends ExportFlags {
  channels?: string[];
  backup?: string;
  language?: Language;
}

function saveCsv(db: Database, scope: CsvScope, path: string): number {
  let count = 0;
  try {
    publishWritten(path, (partial) => {
      const descriptor = openSync(partial, 'w');
      try {
        count = writeMeasurementCsv(db, scope, (part) => writeFileSync(descriptor, part));
      } finally {
        closeSync(descriptor);
      }
    });
  } catch (error) {
    throw asStorageError(error, faultOf(error) === 'damaged' ? db.name : path);
  }
  return count;
}

/** The headings do not follow the locale, so that a script gets the same file everywhere. */
function exportMeasurements(file: string, { language = 'en', channels, backup, ...flags }: Flags): void {
  const path = newFilePath(file, `measurements-${fileStamp(Date.now())}.csv`);
  function save(db: Database): { name: string; values: number } {
    const { id, name } = chooseSite(listSites(db), flags.site, 'measurements');
    const scope = { siteId: id, fromDay: flags.from, toDay: flags.to, channels, language };
    return { name, values: saveCsv(db, scope, path) };
  }
  const scratch = `${path}.${process.pid}.sqlite.partial`;
  const { name, values } = backup === undefined ? readDatabase(flags.data, save) : readBackup(backup, scratch, save);
  if (flags.json) printJson({ file: path, bytes: statSync(path).size, values });
  else
    printLines(
      tr(`Measurements of "${name}": ${values}. Written to ${path}`, `已将“${name}”的 ${values} 个量测写入 ${path}`),
    );
}

export function register(program: Command): void {
  const command = program
    .command('measurements')
    .description(tr("write a site's stored measurements as CSV", '将站点已保存的量测导出为 CSV'))
    .argument('<FILE>', tr('a new file, or a folder', '新文件或目录'));
  withSiteAndDays(command)
    .option(
      '--channels <CHANNEL>',
      tr(
        'only these channels or quantities, such as load,voltage:18,soc (default: all)',
        '仅导出这些量测项或类别，如 load、voltage:18（默认：全部）',
      ),
      parseList,
    )
    .addOption(
      new Option(
        '--backup <FILE>',
        tr('read this backup, not the data folder', '读取此备份，而不是数据目录'),
      ).conflicts('data'),
    )
    .addOption(dataOption())
    .addOption(headingLanguageOption())
    .addOption(jsonOption())
    .action((file: string) => exportMeasurements(file, command.optsWithGlobals<Flags>()));
}
