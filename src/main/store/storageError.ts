import { InputError } from '../../engine/common/inputError.ts';
import { text, type Text } from '../../engine/common/text.ts';
import { isHeld } from '../disk.ts';

const FAULTS = {
  diskFull: {
    cause: text('The disk is full, so nothing was stored.', '磁盘已满，未保存任何内容。'),
    cure: text('Free some space and try again.', '请释放磁盘空间后重试。'),
  },
  readOnly: {
    cause: text('It cannot be written to, so nothing was stored.', '该位置不可写入，未保存任何内容。'),
    cure: text('Give yourself write access, or choose another folder.', '请授予写入权限，或选择其他目录。'),
  },
  notAFolder: {
    cause: text('A file is in the place of a folder.', '应为目录的位置上是一个文件。'),
    cure: text('Choose another folder.', '请选择其他目录。'),
  },
  unreachable: {
    cause: text(
      'Its drive or share is not there, or its name is not allowed. Nothing was stored.',
      '所在的驱动器或共享不存在，或名称不合法，未保存任何内容。',
    ),
    cure: text('Check the path, and that the drive is connected.', '请检查路径，并确认驱动器已连接。'),
  },
  held: {
    cause: text('Another program is keeping a file here open.', '此处的文件正被其他程序占用。'),
    cure: text(
      'Close that program, or wait for the virus scanner to finish, and try again.',
      '请关闭该程序，或等待杀毒软件扫描结束后重试。',
    ),
  },
  locked: {
    cause: text(
      'Another program has locked the database. Nothing was changed.',
      '数据库被其他程序锁定，未作任何更改。',
    ),
    cure: text('Close that program and try again.', '请关闭该程序后重试。'),
  },
  damaged: {
    cause: text('The database is damaged. It was left as it is.', '数据库已损坏，文件保持原样。'),
    cure: text(
      'Go back to a backup with "feederdesk restore FILE"; automatic ones are in the data folder under backups.',
      '请用“feederdesk restore 文件”从备份恢复；自动备份位于数据目录下的“backups”目录。',
    ),
  },
  foreign: {
    cause: text(
      'This database was not made by feederdesk. It was left as it is.',
      '该数据库不是 feederdesk 创建的，文件保持原样。',
    ),
    cure: text('Choose another file or folder.', '请选择其他文件或目录。'),
  },
  newer: {
    cause: text(
      'It was written by a newer version of feederdesk. It was left as it is.',
      '它由更新版本的 feederdesk 写入，文件保持原样。',
    ),
    cure: text('Install the newer version.', '请安装更新的版本。'),
  },
  missing: {
    cause: text('There is no feederdesk database here.', '此处没有 feederdesk 数据库。'),
    cure: text('Check the name of the folder.', '请检查目录名称。'),
  },
  badBackup: {
    cause: text(
      'This is not a whole feederdesk backup. Nothing was changed.',
      '这不是完整的 feederdesk 备份，未作任何更改。',
    ),
    cure: text('Choose another backup.', '请选择其他备份。'),
  },
  badTransfer: {
    cause: text(
      'This is not a whole feederdesk transfer file. Nothing was imported.',
      '这不是完整的 feederdesk 传输文件，未导入任何内容。',
    ),
    cure: text('Export it again, and copy it whole.', '请重新导出并完整复制。'),
  },
  tooLarge: {
    cause: text('It is too large to pass through the console.', '文件过大，无法通过控制台传送。'),
    cure: text(
      'Copy a backup straight from its folder; for a transfer file, choose fewer days.',
      '备份请直接从其目录复制；传输文件请减少天数。',
    ),
  },
  noSuchFile: {
    cause: text('There is no such file.', '该文件不存在。'),
    cure: text('Check its name.', '请检查文件名。'),
  },
  exists: {
    cause: text('This file exists already, and was left as it is.', '该文件已存在，保持原样。'),
    cure: text('Choose another name, or remove it first.', '请换一个名称，或先删除该文件。'),
  },
  upgradeFailed: {
    cause: text(
      'The database could not be upgraded to this version. It was left as it is.',
      '数据库无法升级到此版本，文件保持原样。',
    ),
    cure: text(
      'Keep using the previous version, and report this with the log.',
      '请继续使用上一版本，并附上日志报告此问题。',
    ),
  },
  deviceFailed: {
    cause: text('The disk refused a read or a write, so nothing was stored.', '磁盘读写失败，未保存任何内容。'),
    cure: text(
      'Check that it is connected, healthy and not full or over quota.',
      '请检查磁盘是否已连接、状态正常，且未满或超出配额。',
    ),
  },
} satisfies Record<string, { cause: Text; cure: Text }>;

type StorageFault = keyof typeof FAULTS;

const FAULT_OF_CODE: [RegExp, StorageFault][] = [
  [/^(SQLITE_FULL|SQLITE_IOERR_SHMSIZE|ENOSPC|EDQUOT|EFBIG)/, 'diskFull'],
  [/^(SQLITE_READONLY|SQLITE_CANTOPEN|SQLITE_PERM|EROFS|EACCES|EPERM)/, 'readOnly'],
  [/^(SQLITE_BUSY|SQLITE_LOCKED|EBUSY)/, 'locked'],
  [/^(SQLITE_CORRUPT|SQLITE_NOTADB)/, 'damaged'],
  [/^(SQLITE_IOERR|EIO)/, 'deviceFailed'],
  [/^(ENOTDIR|EEXIST)/, 'notAFolder'],
];

export function storageError(fault: StorageFault, path: string, cause?: unknown): InputError {
  const error = new InputError({
    code: `storage.${fault}`,
    file: path,
    place: text('storage', '存储'),
    ...FAULTS[fault],
  });
  if (cause !== undefined) error.cause = cause;
  return error;
}

/** Which fault an error is, whether it comes from SQLite, from the file system or from `storageError`. */
export function faultOf(error: unknown): StorageFault | undefined {
  if (error instanceof InputError) {
    return (Object.keys(FAULTS) as StorageFault[]).find((fault) => error.faults[0].code === `storage.${fault}`);
  }
  if (isHeld(error)) return 'held';
  const { code = '', syscall } = error instanceof Error ? (error as NodeJS.ErrnoException) : {};
  // A folder is made with its parents, so only its drive can be missing.
  if (syscall === 'mkdir' && ['ENOENT', 'EINVAL', 'UNKNOWN'].includes(code)) return 'unreachable';
  return FAULT_OF_CODE.find(([pattern]) => pattern.test(code))?.[1];
}

/** Turns what SQLite or the file system says about `path` into words for users; any other error is returned as it is. */
export function asStorageError(error: unknown, path: string): unknown {
  const fault = faultOf(error);
  return fault && !(error instanceof InputError) ? storageError(fault, path, error) : error;
}
