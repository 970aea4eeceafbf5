import Sqlite from 'better-sqlite3';
import { basename } from 'node:path';
import { text } from '../../../engine/common/text.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import type { DayScope } from '../../store/dayScope.ts';
import { giveFoldersBack } from '../../store/restoredFolders.ts';
import { addAliases, aliasesOf } from '../../store/siteFolders.ts';
import { listSites, readSiteSummary } from '../../store/sites.ts';
import { mergeTransfer, type Merged } from '../../store/transfer/merge.ts';
import { record, type Context } from '../core/context.ts';

export function exportTransfer({ db, dataDir, pool }: Context, scope: DayScope): Promise<Uint8Array> {
  return pool.run('writeTransfer', { dataDir, scope, timeZone: readSiteSummary(db, scope.siteId).timeZone });
}

export async function importTransfer(
  context: Context,
  name: string,
  bytes: Uint8Array,
  by: Signature,
): Promise<Merged> {
  return storeTransfer(context, name, await context.pool.run('readTransfer', { name, bytes }), by);
}

/** `checked` is what `readTransfer` gave. */
export function storeTransfer(context: Context, name: string, checked: Uint8Array, by: Signature): Merged {
  const file = new Sqlite(Buffer.from(checked.buffer, checked.byteOffset, checked.byteLength), { readonly: true });
  try {
    return record(context, (announce) => {
      const author = { ...by, timeMs: context.nowMs() };
      const merged = mergeTransfer(context.db, file, author);
      addAliases(context.db, merged.siteId, aliasesOf(file, listSites(file)[0].id));
      if (merged.isNewSite) giveFoldersBack(context.db, context.dataDir, merged.siteId);
      if (Object.values(merged.added).every((count) => count === 0)) return merged;
      const { siteId } = merged;
      const summary = text(`Imported the transfer file "${basename(name)}".`, `已导入传输文件“${basename(name)}”。`);
      appendAudit(context.db, { ...author, siteId, action: 'transfer.imported', summary });
      for (const subject of ['sites', 'profiles', 'schedules'] as const) announce({ type: 'changed', subject, siteId });
      return merged;
    });
  } finally {
    file.close();
  }
}
