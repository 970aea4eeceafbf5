import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../../engine/common/inputError.ts';
import { literal, text } from '../../../engine/common/text.ts';
import type { Context } from '../../service/core/context.ts';
import { openContext } from '../../service/core/openContext.ts';
import { databasePath, openDatabase } from '../../store/database.ts';
import { listSites, readSiteSummary } from '../../store/sites.ts';

/** Opens a data folder beside whatever operates it, for a command that changes its settings. */
export async function inDataFolder(data: string, work: (context: Context) => void): Promise<void> {
  const dataDir = resolve(data);
  // Opening to read refuses a mistyped folder, which opening to write would create.
  if (!existsSync(databasePath(dataDir))) openDatabase(dataDir, { readOnly: true });
  const { context, close } = openContext({ dataDir });
  try {
    work(context);
  } finally {
    await close();
  }
}

/** The site of `--site`, or else the only one. */
export function chosenSiteId({ db }: Context, siteId: number | undefined, command: string): number {
  const sites = listSites(db);
  if (siteId !== undefined || sites.length === 1) return readSiteSummary(db, siteId ?? sites[0].id).id;
  throw new InputError({
    code: `${command}.whichSite`,
    place: literal('--site'),
    cause: text('The data folder does not hold exactly one site.', '数据目录中的站点不是恰好一个。'),
    cure: text(`Give the id that "feederdesk ${command}" lists.`, `请给出“feederdesk ${command}”列出的站点编号。`),
  });
}
