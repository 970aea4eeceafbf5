import { z } from 'zod';
import { statSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { makeFolderAsync, tidyAway } from '../../disk.ts';
import { listAudit } from '../../store/audit.ts';
import {
  backupsDir,
  diagnosticsName,
  fileStamp,
  freeBytesOf,
  listBackups,
  newBackupPath,
  scratchPath,
} from '../../store/backupFolder.ts';
import { writeSetting } from '../../store/database.ts';
import { readSiteSummary } from '../../store/sites.ts';
import { sql } from '../../store/sql.ts';
import { storageError } from '../../store/storageError.ts';
import type { Context } from '../core/context.ts';
import { bytesOf, downloadOf, fileInput, MAX_REQUEST_BYTES } from '../core/files.ts';
import {
  dayInput,
  idInput,
  languageInput,
  operation,
  pageSizeInput,
  requiredSignatureFields,
  signatureFields,
  timeMsInput,
} from '../core/operation.ts';
import { backUp, backupSettingsInput, backupSettingsOf, restore } from './backups.ts';
import { afterDaysInput, setThinning } from './thinning.ts';
import { exportTransfer, importTransfer } from './transfer.ts';

/** A download must be small enough to be uploaded again, in base64. */
const MAX_DOWNLOAD_BYTES = 0.7 * MAX_REQUEST_BYTES;

const dayScopeFields = { siteId: idInput, fromDay: dayInput.optional(), toDay: dayInput.optional() };

const backupName = z.string().max(100);

/** The renderer names a backup from the list, never a path. */
function listedBackup({ dataDir }: Context, name: string): string {
  if (!listBackups(dataDir).some((backup) => backup.name === name)) throw storageError('noSuchFile', name);
  return join(backupsDir(dataDir), name);
}

function assertDownloadable(bytes: number, label: string): void {
  if (bytes > MAX_DOWNLOAD_BYTES) throw storageError('tooLarge', label);
}

export const recordsOperations = {
  'backups.list': operation({}, (context) => ({
    databaseBytes:
      sql<number>(context.db, 'SELECT page_count * page_size FROM pragma_page_count, pragma_page_size').pluck().get() ??
      0,
    freeBytes: freeBytesOf(context.dataDir),
    settings: backupSettingsOf(context),
    backups: listBackups(context.dataDir),
  })),
  'backups.configure': operation(backupSettingsInput.shape, (context, settings) => {
    writeSetting(context.db, 'backups', settings);
    context.emit({ type: 'changed', subject: 'backups' });
    return settings;
  }),
  'backups.create': operation({}, async (context) => {
    const path = newBackupPath(backupsDir(context.dataDir), 'manual', context.nowMs());
    await backUp(context, path);
    return { name: basename(path) };
  }),
  'backups.download': operation({ name: backupName }, async (context, { name }) => {
    const path = listedBackup(context, name);
    assertDownloadable(statSync(path).size, path);
    return downloadOf(name, 'application/vnd.sqlite3', await readFile(path));
  }),
  'backups.restore': operation({ name: backupName, ...requiredSignatureFields }, (context, { name, ...by }) =>
    restore(context, { file: listedBackup(context, name), label: name }, by),
  ),
  'backups.restoreFile': operation(
    { file: fileInput, ...requiredSignatureFields },
    async (context, { file, ...by }) => {
      const path = scratchPath(context.dataDir);
      try {
        await makeFolderAsync(dirname(path));
        await writeFile(path, bytesOf(file));
        return await restore(context, { file: path, label: file.name, isUpload: true }, by);
      } finally {
        tidyAway(path);
      }
    },
  ),
  'records.storage': operation({}, (context) =>
    context.pool.run('storage', {
      dataDir: context.dataDir,
      nowMs: context.nowMs(),
      keep: backupSettingsOf(context).keep,
    }),
  ),
  'records.setThinning': operation(
    { afterDays: afterDaysInput, acceptLoss: z.boolean().optional(), ...requiredSignatureFields },
    (context, change) => {
      setThinning(context, change);
      return { afterDays: change.afterDays };
    },
  ),
  'measurements.export': operation(
    {
      ...dayScopeFields,
      channels: z.array(z.string().max(200)).max(1000).optional(),
      language: languageInput.default('en'),
    },
    async ({ db, dataDir, nowMs, pool }, scope) => {
      const name = `${readSiteSummary(db, scope.siteId).name}-measurements-${fileStamp(nowMs())}.csv`;
      return downloadOf(name, 'text/csv', await pool.run('measurementCsv', { dataDir, scope }));
    },
  ),
  'transfer.export': operation(dayScopeFields, async (context, scope) => {
    const name = `${readSiteSummary(context.db, scope.siteId).name}-${fileStamp(context.nowMs())}.feederdesk`;
    const bytes = await exportTransfer(context, scope);
    assertDownloadable(bytes.length, name);
    return downloadOf(name, 'application/octet-stream', bytes);
  }),
  'transfer.import': operation({ file: fileInput, ...signatureFields }, (context, { file, ...by }) =>
    importTransfer(context, file.name, bytesOf(file), by),
  ),
  'diagnostics.export': operation({}, async ({ dataDir, nowMs, pool }) => {
    const zip = await pool.run('diagnostics', { dataDir, nowMs: nowMs() });
    return downloadOf(diagnosticsName(nowMs()), 'application/zip', zip);
  }),

  /** Newest first. For the next page, give the last id as `beforeId`. */
  'history.audit': operation(
    {
      siteId: idInput,
      span: z.strictObject({ fromMs: timeMsInput, toMs: timeMsInput }).optional(),
      beforeId: idInput.optional(),
      limit: pageSizeInput,
    },
    ({ db }, query) => listAudit(db, query),
  ),
};
