import type { Command } from 'commander';
import { integerBetween, parseFolder } from '../flags.ts';
import { tr } from '../language.ts';
import { printJson, printTable } from '../output.ts';
import { dataOption } from '../recordFiles.ts';

interface FolderFlags {
  data: string;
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
    .addOption(dataOption())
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

async function folders(flags: FolderFlags): Promise<void> {
  const [{ chosenSiteId, inDataFolder }, { foldersOf, saveFolders }, { listSites }] = await Promise.all([
    import('../storedSite.ts'),
    import('../../../service/live/folders.ts'),
    import('../../../store/sites.ts'),
  ]);
  await inDataFolder(flags.data, (context) => {
    if (flags.watch || flags.outbox || flags.takeOver)
      saveFolders(context, chosenSiteId(context, flags.site, 'folders'), { ...flags, takesOver: flags.takeOver });
    const rows = listSites(context.db).map(({ id, name }) => ({ id, name, ...foldersOf(context, id) }));
    if (flags.json) printJson({ sites: rows });
    else
      printTable(
        [tr('id', '编号'), tr('site', '站点'), tr('watched folder', '监视目录'), tr('outbox', '输出目录')],
        rows.map(Object.values),
      );
  });
}
