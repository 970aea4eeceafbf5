import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../../../engine/common/inputError.ts';
import { literal, text } from '../../../../engine/common/text.ts';
import { defaultDataDir } from '../../../paths.ts';
import { integerBetween, parseFolder } from '../flags.ts';
import { tr } from '../language.ts';
import { printJson, printTable } from '../output.ts';

interface FolderFlags {
  data?: string;
  site?: number;
  watch?: string;
  outbox?: string;
  takeOver?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command('folders')
    .description(
      tr(
        "show each site's watched folder and outbox, or move them; a running console follows at once",
        '显示或更改各站点的监视目录和输出目录；正在运行的控制台立即采用',
      ),
    )
    .option(
      '--data <DIR>',
      tr(`the data folder (default: ${defaultDataDir()})`, `数据目录（默认：${defaultDataDir()}）`),
      parseFolder,
    )
    .option(
      '--site <ID>',
      tr('the site whose folders to move, if there are several', '有多个站点时，要更改目录的站点'),
      integerBetween(1, 2 ** 31),
    )
    .option(
      '--watch <FOLDER>',
      tr('where measurement and forecast files arrive', '监视目录，用于接收量测和预测文件'),
      parseFolder,
    )
    .option('--outbox <FOLDER>', tr('where set points are written', '输出目录，用于写入设定值'), parseFolder)
    .option(
      '--take-over',
      tr(
        'take a folder that another site owns, and set the files in it aside',
        '接管属于其他站点的目录，并将其中的文件另行存放',
      ),
    )
    .option('--json', tr('print {sites: [{id, name, watch, outbox}]}', '输出 {sites: [{id, name, watch, outbox}]}'))
    .action(folders);
}

const whichSite = (): InputError =>
  new InputError({
    code: 'folders.whichSite',
    place: literal('--site'),
    cause: text('The data folder does not hold exactly one site.', '数据目录中的站点不是恰好一个。'),
    cure: text('Give the id that "feederdesk folders" lists.', '请给出“feederdesk folders”列出的站点编号。'),
  });

async function folders(flags: FolderFlags): Promise<void> {
  const [{ openContext }, { foldersOf, saveFolders }, { listSites, readSiteSummary }, { databasePath, openDatabase }] =
    await Promise.all([
      import('../../../service/core/openContext.ts'),
      import('../../../service/live/folders.ts'),
      import('../../../store/sites.ts'),
      import('../../../store/database.ts'),
    ]);
  const dataDir = resolve(flags.data ?? defaultDataDir());
  // Opening to read refuses a mistyped folder, which opening to write would create.
  if (!existsSync(databasePath(dataDir))) openDatabase(dataDir, { readOnly: true });
  const { context, close } = openContext({ dataDir });
  try {
    const sites = listSites(context.db);
    if (flags.watch || flags.outbox || flags.takeOver) {
      if (flags.site === undefined && sites.length !== 1) throw whichSite();
      saveFolders(context, readSiteSummary(context.db, flags.site ?? sites[0].id).id, {
        ...flags,
        takesOver: flags.takeOver,
      });
    }
    const rows = sites.map(({ id, name }) => ({ id, name, ...foldersOf(context, id) }));
    if (flags.json) printJson({ sites: rows });
    else
      printTable(
        [tr('id', '编号'), tr('site', '站点'), tr('watched folder', '监视目录'), tr('outbox', '输出目录')],
        rows.map(Object.values),
      );
  } finally {
    await close();
  }
}
