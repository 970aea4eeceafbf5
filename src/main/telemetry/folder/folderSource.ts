import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { AlarmCondition } from '../../../engine/alarms/condition.ts';
import type { InputFault } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { HOUR_MS } from '../../../engine/common/time.ts';
import { checkLimit } from '../../../engine/formats/table/limits.ts';
import type { DroppedFile } from '../../../engine/measurements/droppedFile.ts';
import { endingOf, withoutLastLine } from '../../../engine/measurements/fileEnding.ts';
import { makeFolderAsync } from '../../disk.ts';
import { codeOf, isFileError } from '../../files/userFile.ts';
import type { WatchedFile } from '../../store/live.ts';
import type { Intake, TelemetrySource } from '../source.ts';
import { isSameFile, WatchedFolder, type FolderFile } from './watchedFolder.ts';

/** How long a file must stand still before it is read, by how it ends. */
export const STILL_MS = { whole: 2500, open: 3000, cut: 60_000, noRows: 2 * HOUR_MS };
/** A logger may go on adding to its file all day, so a file that was read stays that long. */
const ARCHIVE_AFTER_MS = 25 * HOUR_MS;
/** Each file that stays is looked at several times a second, so beyond this many the oldest go sooner. */
const MOST_FILES = 200;

const ALARM_KEY = 'live.folder';
const OWNER_CHECK_MS = 5000;

/** The site's record of its watched files. */
export interface FileRecords {
  /** The command line may move the folder while it is watched. */
  folderPath: () => string;
  /** Marks the folder as the site's. Gives the alarm if it is another's. */
  claim: (path: string) => AlarmCondition | undefined;
  find: (name: string) => WatchedFile | undefined;
  parse: (file: FolderFile, bytes: Uint8Array) => Promise<DroppedFile>;
  /** What an error says is wrong with a file. Throws it again if the file is not to blame. */
  blame: (file: FolderFile, error: unknown) => { message: Text; faults: InputFault[] };
  /** `isOpen`: its last row may still grow. `known`: its record from when it was last read. */
  store: (file: FolderFile, content: DroppedFile, isOpen: boolean, known?: WatchedFile) => void;
  reject: (file: FolderFile, reason: Text) => void;
}

/** Takes measurements and forecasts from a site's watched folder, each file once its writer has finished. */
export class FolderSource implements TelemetrySource {
  readonly name = 'folder';
  readonly isDelayed = true;
  isSettling = false;
  private readonly intake: Intake;
  private readonly records: FileRecords;
  private folder?: WatchedFolder;
  private claimed?: { steadyMs: number; refusal?: AlarmCondition };
  /** Files that were looked into, and end too abruptly to be read yet. */
  private unfinished = new Map<string, FolderFile & { waitMs: number }>();

  constructor(intake: Intake, records: FileRecords) {
    this.intake = intake;
    this.records = records;
  }

  async poll(): Promise<void> {
    const path = this.records.folderPath();
    const faults: unknown[] = [];
    const keepGoing = (error: unknown): undefined => {
      if (!isFileError(error)) throw error;
      faults.push(error);
    };
    if (this.folder?.path !== path) {
      this.folder = new WatchedFolder(path);
      this.claimed = undefined;
      await makeFolderAsync(path).catch(keepGoing);
    }
    await this.takeFiles(this.folder, keepGoing).catch(keepGoing);
    if (this.claimed?.refusal) return this.intake.raiseAlarm(this.claimed.refusal);
    // A file that its writer still holds, or that has just been taken away, is no fault.
    const fault = faults.find((error) => codeOf(error) !== 'EBUSY' && !isVanishedFile(error));
    if (!fault) return this.intake.clearAlarm(ALARM_KEY);
    const [where, code] = [(fault as NodeJS.ErrnoException).path ?? path, codeOf(fault)];
    this.intake.raiseAlarm({
      key: ALARM_KEY,
      priority: 'medium',
      message: text(
        `The watched folder cannot be used: ${where} (${code}).`,
        `无法使用监视目录：${where}（${code}）。`,
      ),
      advice: text('Check that it exists and may be read and written.', '请确认该目录存在且可读写。'),
    });
  }

  private isOwn({ path }: WatchedFolder, maxAgeMs = 0): boolean {
    const steadyMs = this.intake.steadyMs();
    if (!this.claimed || steadyMs - this.claimed.steadyMs >= maxAgeMs)
      this.claimed = { steadyMs, refusal: this.records.claim(path) };
    return !this.claimed.refusal;
  }

  private async takeFiles(folder: WatchedFolder, keepGoing: (error: unknown) => void): Promise<void> {
    const { nowMs, steadyMs, signal } = this.intake;
    const files = await folder.list(steadyMs());
    if (!this.isOwn(folder, OWNER_CHECK_MS)) return void (this.isSettling = false);
    const names = new Set(files.map(({ name }) => name));
    for (const name of this.unfinished.keys()) if (!names.has(name)) this.unfinished.delete(name);
    let isSettling = false;
    for (const [index, { stillMs, ...file }] of files.entries()) {
      if (signal?.aborted) return;
      const known = this.records.find(file.name);
      if (known && isSameFile(file, known) && known.outcome !== 'rejected') {
        const isOld = nowMs() - known.takenMs > ARCHIVE_AFTER_MS || index < files.length - MOST_FILES;
        if (isOld && known.outcome === 'measurements' && this.isOwn(folder))
          await folder.archive(file.name).catch(keepGoing);
        continue;
      }
      const unfinished = this.unfinished.get(file.name);
      const waitMs = unfinished && isSameFile(file, unfinished) ? unfinished.waitMs : STILL_MS.whole;
      if (stillMs >= waitMs) await this.take(folder, file, stillMs, known).catch(keepGoing);
      else isSettling ||= waitMs < STILL_MS.cut;
    }
    this.isSettling = isSettling;
  }

  private async take(folder: WatchedFolder, file: FolderFile, stillMs: number, known?: WatchedFile): Promise<void> {
    const waitFor = (waitMs: number): void => void this.unfinished.set(file.name, { ...file, waitMs });
    let read: { content: DroppedFile; isOpen: boolean };
    try {
      checkLimit('bytes', file.size);
      const bytes = await readFile(join(folder.path, file.name));
      if (!isSameFile(file, await folder.look(file.name)) || !this.isOwn(folder)) return;
      const ending = endingOf(bytes);
      if (stillMs < STILL_MS[ending]) return waitFor(STILL_MS[ending]);
      const content = await this.records.parse(file, ending === 'cut' ? withoutLastLine(bytes) : bytes);
      read = { content, isOpen: ending === 'open' };
    } catch (error) {
      if (isFileError(error)) throw error;
      const { faults, message } = this.records.blame(file, error);
      // A forecast whose writer has paused between two rows is no bad file yet.
      if (faults[0]?.code === 'forecast.noWholeDay' && stillMs < STILL_MS.cut) return waitFor(STILL_MS.cut);
      if (!isSameFile(file, await folder.look(file.name)) || !this.isOwn(folder)) return;
      await folder.setAside(file.name, message);
      return this.records.reject(file, message);
    }
    this.records.store(file, read.content, read.isOpen, known);
  }
}

function isVanishedFile(error: unknown): boolean {
  const { code, syscall } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' && (syscall === 'open' || syscall === 'rename');
}
