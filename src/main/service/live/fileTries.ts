import { randomUUID } from 'node:crypto';
import type { AlarmCondition } from '../../../engine/alarms/condition.ts';
import { InputError } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { WHOLE_FILE } from '../../../engine/formats/table/table.ts';
import { changeFileProgress, readFileProgress, type FileProgress } from '../../store/fileProgress.ts';
import { digestOf } from '../../store/sql.ts';
import { perService } from '../core/context.ts';
import { fileRejected } from './conditions.ts';
import type { Live } from './settings.ts';

const MOST_TRIES = 2;
const HEAD_BYTES = 4096;
export const CRASHED_TWICE = 'watch.crashedTwice';

const serviceIdOf = perService(() => randomUUID());

/** A try that another run left open was ended by a crash. One of this run's was only not closed, as on a full disk. */
export const crashesOf = ({ context }: Live, { tries }: FileProgress): number =>
  tries ? tries.crashes + Number(tries.openIn !== undefined && tries.openIn !== serviceIdOf(context)) : 0;

/**
 * Notes on the disk that a file is being read, and gives the function that takes the note back. Given an error, that
 * counts the try as a crash. An orderly stop takes it back at once, while the database is still open.
 */
export function beginTry(live: Live, name: string, bytes: Uint8Array): (crash?: Error) => void {
  const { context, siteId, signal } = live;
  const progress = readFileProgress(context.db, siteId, name);
  const headOf = (size: number): string => digestOf(bytes.subarray(0, Math.min(size, HEAD_BYTES)));
  const { tries: last } = progress;
  const isSame = last && bytes.length >= last.size && headOf(last.size) === last.headDigest;
  const crashes = isSame ? crashesOf(live, progress) : 0;
  if (crashes >= MOST_TRIES) throw crashedTwice(last?.lastError);
  const tries = { crashes, size: bytes.length, headDigest: headOf(bytes.length) };
  changeFileProgress(context.db, siteId, name, { tries: { ...tries, openIn: serviceIdOf(context) } });
  const wasCutOff = isSame && (crashes > last.crashes || last.lastError !== undefined);
  if (wasCutOff) context.emit({ type: 'liveNote', siteId, note: secondTry(name) });

  let isOpen = true;
  function end(crash?: Error): void {
    if (!isOpen) return;
    isOpen = false;
    signal?.removeEventListener('abort', stop);
    if (!readFileProgress(context.db, siteId, name).tries) return;
    const after = crash ? { ...tries, crashes: crashes + 1, lastError: crash.message } : tries;
    changeFileProgress(context.db, siteId, name, { tries: after.crashes > 0 ? after : undefined });
  }
  function stop(): void {
    try {
      end();
    } catch (error) {
      context.log.error('The stop could not be noted for a watched file.', error);
    }
  }
  signal?.addEventListener('abort', stop);
  return end;
}

const secondTry = (name: string): Text =>
  text(`Reading "${name}" was cut off. It is tried once more.`, `“${name}”的读取曾意外中断，现再试一次。`);

const crashedTwice = (lastError: string | undefined): InputError =>
  new InputError({
    code: CRASHED_TWICE,
    place: WHOLE_FILE,
    cause: lastError
      ? text(`Reading it failed twice (${lastError}).`, '读取该文件两次均告失败，详情见日志。')
      : text(
          'Twice, feederdesk ended unexpectedly while reading it. Any values stored before that are kept.',
          '程序两次在读取该文件时意外终止。此前已保存的量测值仍然保留。',
        ),
    cure: text(
      'If the cause lay elsewhere, such as a power cut, move it back into the watched folder. Otherwise split it or export it again, and export the diagnostics.',
      '若是停电等其他原因所致，请将其移回监视目录；否则请拆分或重新导出该文件，并导出诊断信息。',
    ),
  });

export const fileCrashed = (name: string, reason: Text): AlarmCondition => ({
  ...fileRejected(name, reason),
  priority: 'medium',
});
