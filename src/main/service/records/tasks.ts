import { writeBackup } from '../../store/backup.ts';
import type { DayScope } from '../../store/dayScope.ts';
import { diagnosticsOf } from '../../store/diagnostics.ts';
import { readTransfer } from '../../store/transfer/read.ts';
import { writeTransfer } from '../../store/transfer/write.ts';

export { stageBackup as stageBackupTask } from '../../store/restore.ts';

export const backupTask = ({ dataDir, path }: { dataDir: string; path: string }): void => writeBackup(dataDir, path);

export const diagnosticsTask = ({ dataDir, nowMs }: { dataDir: string; nowMs: number }): Uint8Array =>
  diagnosticsOf(dataDir, nowMs);

export const writeTransferTask = (input: { dataDir: string; scope: DayScope; timeZone: string }): Uint8Array =>
  writeTransfer(input.dataDir, input.scope, input.timeZone);

export const readTransferTask = ({ name, bytes }: { name: string; bytes: Uint8Array }): Uint8Array =>
  readTransfer(name, bytes);
