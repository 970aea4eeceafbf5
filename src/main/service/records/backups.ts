import { basename } from 'node:path';
import { z } from 'zod';
import { presentAlarm } from '../../../engine/alarms/condition.ts';
import { text } from '../../../engine/common/text.ts';
import { HOUR_MS, MINUTE_MS } from '../../../engine/common/time.ts';
import type { Signature } from '../../store/audit.ts';
import { automaticBackups, backupsDir, newBackupPath, rotateBackups } from '../../store/backupFolder.ts';
import { readSetting } from '../../store/database.ts';
import { installBackup, type BackupSource, type Restored } from '../../store/restore.ts';
import { listSites } from '../../store/sites.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import { perService, repeatEvery, type Context } from '../core/context.ts';
import { failureOf } from '../core/failure.ts';

export const backupSettingsInput = z.strictObject({
  everyHours: z.int().min(1).max(720).default(24),
  keep: z.int().min(1).max(365).default(7),
});

export type BackupSettings = z.output<typeof backupSettingsInput>;

const ALARM_KEY = 'backup';
const RETRY_MS = HOUR_MS / 4;

const lastAttempt = perService(() => ({ timeMs: -Infinity, isUnderWay: false }));

export const backupSettingsOf = ({ db }: Pick<Context, 'db'>): BackupSettings =>
  backupSettingsInput.parse(readSetting(db, 'backups') ?? {});

/** Writes a checked backup to `path` on a worker, so that the console goes on working. */
export async function backUp(context: Context, path: string): Promise<void> {
  await context.pool.run('backup', { dataDir: context.dataDir, path });
  context.log.info(`Backed up to ${basename(path)}.`);
  context.emit({ type: 'changed', subject: 'backups' });
}

/** The service pauses only once the backup has passed its checks. */
export async function restore(context: Context, source: BackupSource, by: Signature): Promise<Restored> {
  const { dataDir } = context;
  const timeMs = context.nowMs();
  const staged = await context.pool.run('stageBackup', { ...source, dataDir, by: { ...by, timeMs } });
  const restored = await context.whileClosed(() => installBackup(staged, dataDir, timeMs));
  context.log.info(`Restored from ${basename(source.label)}.`, restored);
  return restored;
}

function isDue(context: Context, nowMs: number): boolean {
  const { timeMs, isUnderWay } = lastAttempt(context);
  if (isUnderWay || Math.abs(nowMs - timeMs) < RETRY_MS) return false;
  const newestMs = automaticBackups(context.dataDir, nowMs).at(0)?.timeMs ?? -Infinity;
  return nowMs - newestMs >= backupSettingsOf(context).everyHours * HOUR_MS;
}

/** Old backups go only after a new one has passed its check. A failure is an alarm at every site. */
export async function backUpIfDue(context: Context): Promise<void> {
  const nowMs = context.nowMs();
  if (!isDue(context, nowMs)) return;
  const attempt = Object.assign(lastAttempt(context), { timeMs: nowMs, isUnderWay: true });
  try {
    await backUp(context, newBackupPath(backupsDir(context.dataDir), 'automatic', nowMs));
    const left = rotateBackups(context.dataDir, backupSettingsOf(context).keep, nowMs);
    if (left.length > 0) context.log.warn('Old backups could not be removed yet.', left);
    context.emit({ type: 'changed', subject: 'backups' });
    for (const { id } of listSites(context.db)) clearAlarm(context, id, ALARM_KEY);
  } catch (error) {
    warn(context, error);
  } finally {
    attempt.isUnderWay = false;
  }
}

function warn(context: Context, error: unknown): void {
  const { code, message: advice } = failureOf(error);
  if (code === 'cancelled' || code === 'busy') return;
  context.log.error('The automatic backup failed.', error);
  const message = text('The automatic backup failed.', '自动备份失败。');
  for (const { id } of listSites(context.db).filter((site) => !site.isArchived)) {
    raiseAlarm(context, id, presentAlarm(ALARM_KEY, 'system', 'medium', [message, advice]));
  }
}

export function startAutomaticBackups(context: Context): void {
  repeatEvery(context, MINUTE_MS, () => {
    backUpIfDue(context).catch((error: unknown) => context.log.error('The backup could not be reported.', error));
  });
}
