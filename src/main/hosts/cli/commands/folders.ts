import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../../../engine/common/inputError.ts';
import { literal, text } from '../../../../engine/common/text.ts';
import { defaultDataDir } from '../../../paths.ts';
import { integerBetween, parseFolder } from '../flags.ts';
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
    .description("show each site's watched folder and outbox, or move them; a running console follows at once")
    .option('--data <DIR>', `the data folder (default: ${defaultDataDir()})`, parseFolder)
    .option('--site <ID>', 'the site whose folders to move, if there are several', integerBetween(1, 2 ** 31))
    .option('--watch <FOLDER>', 'where measurement and forecast files arrive', parseFolder)
    .option('--outbox <FOLDER>', 'where set points are written', parseFolder)
    .option('--take-over', 'take a folder that another site owns, and set the files in it aside')
    .option('--json', 'print {sites: [{id, name, watch, outbox}]}')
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
    else printTable(['id', 'site', 'watched folder', 'outbox'], rows.map(Object.values));
  } finally {
    await close();
  }
}
