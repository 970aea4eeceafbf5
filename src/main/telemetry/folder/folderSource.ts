import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { AlarmCondition } from '../../../engine/alarms/condition.ts';
import { text } from '../../../engine/common/text.ts';
import { HOUR_MS } from '../../../engine/common/time.ts';
import { checkLimit } from '../../../engine/formats/table/limits.ts';
import { isForecastName, isWeatherName } from '../../../engine/measurements/droppedFile.ts';
import { endingOf, withoutLastLine } from '../../../engine/measurements/fileEnding.ts';
import { isHeld, makeFolderAsync } from '../../disk.ts';
import { codeOf, isFileError } from '../../files/userFile.ts';
import type { Intake, TelemetrySource } from '../source.ts';
import { Backlog, isLarge, tooManyOf, type ReadyFile } from './backlog.ts';
import type { Attempt, FileRecords } from './fileRecords.ts';
import { HeldFiles } from './heldFiles.ts';
import { isSameFile, WatchedFolder, type FolderFile } from './watchedFolder.ts';

/** How long a file must stand still before it is read, by how it ends. */
export const STILL_MS = { whole: 2500, open: 3000, cut: 60_000, noRows: 2 * HOUR_MS };
/** A logger may go on adding to its file all day, so a file that was read stays that long. */
const ARCHIVE_AFTER_MS = 25 * HOUR_MS;
/** Each file that stays is looked at several times a second, so beyond this many the oldest go sooner. */
const MOST_FILES = 200;

const ALARM_KEY = 'live.folder';
const OWNER_CHECK_MS = 5000;

/** Takes measurements and forecasts from a site's watched folder, each file once its writer has finished. */
export class FolderSource implements TelemetrySource {
  readonly name = 'folder';
  readonly isDelayed = true;
  isSettling = false;
  readonly backlog: Backlog;
  private readonly intake: Intake;
  private readonly records: FileRecords;
  private folder?: WatchedFolder;
  private claimed?: { steadyMs: number; refusal?: AlarmCondition };
  /** Files that were looked into, and end too abruptly to be read yet. */
  private unfinished = new Map<string, FolderFile & { waitMs: number }>();
  private readonly held = new HeldFiles();
  /** Errors of the file system since the last poll ended. */
  private readonly faults: unknown[] = [];
  /** By file. One stands until the file's next try has ended, which may be many polls later. */
  private readonly backgroundFaults = new Map<string, unknown>();

  constructor(intake: Intake, records: FileRecords) {
    this.intake = intake;
    this.records = records;
    this.backlog = new Backlog({ ...intake, inTurn: records.inTurn });
  }

  async poll(): Promise<void> {
    this.backlog.rethrow();
    const path = this.records.folderPath();
    if (this.folder?.path !== path) {
      this.folder = new WatchedFolder(path);
      this.claimed = undefined;
      await makeFolderAsync(path).catch(this.keepGoing);
    }
    await this.takeFiles(this.folder).catch(this.keepGoing);
    const faults = [...this.faults.splice(0), ...this.backgroundFaults.values()];
    if (this.claimed?.refusal) return this.intake.raiseAlarm(this.claimed.refusal);
    // A file that its writer still holds, or that has just been taken away, is no fault.
    const fault = faults.find((error) => !isHeld(error) && !isVanishedFile(error));
    if (!fault) {
      const held = this.held.alarm(ALARM_KEY);
      return held ? this.intake.raiseAlarm(held) : this.intake.clearAlarm(ALARM_KEY);
    }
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

  private readonly keepGoing = (error: unknown): void => {
    if (!isFileError(error)) throw error;
    this.faults.push(error);
  };

  private isOwn({ path }: WatchedFolder, maxAgeMs = 0): boolean {
    const steadyMs = this.intake.steadyMs();
    if (!this.claimed || steadyMs - this.claimed.steadyMs >= maxAgeMs)
      this.claimed = { steadyMs, refusal: this.records.claim(path) };
    return !this.claimed.refusal;
  }

  private async takeFiles(folder: WatchedFolder): Promise<void> {
    const { records, backlog } = this;
    const ready = await this.readyFiles(folder);
    const tooMany = tooManyOf(ready.filter(({ isKnown }) => !isKnown));
    const deferred: ReadyFile[] = [];
    for (const file of ready) {
      if (this.intake.signal?.aborted) return;
      // Of two forecasts the one stored last is in force, so neither may overtake the other.
      const isBehind = [...backlog.files, ...deferred].some(({ name }) => areRivals(name, file.name));
      if (isLarge(file) || tooMany.includes(file) || isBehind || records.isDeferred(file.name)) {
        records.defer(file);
        deferred.push(file);
      } else await this.tryTaking(folder, file).catch(this.keepGoing);
    }
    const { backgroundFaults } = this;
    // A file that cannot be opened goes last, or it would keep the others waiting for ever.
    const usable = deferred.filter(({ name }) => !backgroundFaults.has(name));
    const faulty = [...backgroundFaults.keys()].flatMap((name) => deferred.filter((file) => file.name === name));
    backlog.offer(usable.length ? usable : faulty.slice(0, 1), async (file, onShare) => {
      try {
        await this.tryTaking(folder, file, onShare);
        backgroundFaults.delete(file.name);
      } catch (error) {
        backgroundFaults.delete(file.name);
        if (!isFileError(error)) throw error;
        backgroundFaults.set(file.name, error);
      }
    });
  }

  /** Those that are new or changed, and have stood still, oldest first. Old ones are cleared away. */
  private async readyFiles(folder: WatchedFolder): Promise<ReadyFile[]> {
    const { nowMs, steadyMs, signal } = this.intake;
    const listedMs = nowMs();
    const files = await folder.list(steadyMs());
    if (!this.isOwn(folder, OWNER_CHECK_MS)) {
      this.isSettling = false;
      return [];
    }
    const names = new Set(files.map(({ name }) => name));
    for (const byName of [this.unfinished, this.backgroundFaults, this.held.byName])
      for (const name of byName.keys()) if (!names.has(name)) byName.delete(name);
    const { currentName } = this.backlog;
    this.records.keepOnly(currentName ? names.add(currentName) : names);
    const ready: ReadyFile[] = [];
    const waiting: FolderFile[] = [];
    let isSettling = false;
    for (const [index, file] of files.entries()) {
      if (signal?.aborted) return [];
      if (file.name === currentName) {
        waiting.push(file);
        continue;
      }
      const known = this.records.find(file.name);
      const isKnown = known !== undefined && known.outcome !== 'rejected';
      if (isKnown && isSameFile(file, known)) {
        const isOld = nowMs() - known.takenMs > ARCHIVE_AFTER_MS || index < files.length - MOST_FILES;
        if (isOld && known.outcome === 'measurements' && this.isOwn(folder))
          await folder.archive(file.name).catch(this.keepGoing);
        continue;
      }
      waiting.push(file);
      if (this.held.isResting(file.name, steadyMs())) continue;
      const unfinished = this.unfinished.get(file.name);
      const waitMs = unfinished && isSameFile(file, unfinished) ? unfinished.waitMs : STILL_MS.whole;
      if (file.stillMs >= waitMs) ready.push({ ...file, isKnown });
      else isSettling ||= waitMs < STILL_MS.cut && !isLarge(file);
    }
    this.records.noteWaiting(waiting, listedMs);
    this.isSettling = isSettling;
    return ready;
  }

  private tryTaking(folder: WatchedFolder, file: ReadyFile, onShare?: (stored: number) => void): Promise<void> {
    return this.held.during(file.name, this.intake.steadyMs, this.take(folder, file, onShare));
  }

  /** `onShare` is given in the background, where the cycle may stop at any `await` and does not wait for it. */
  private async take(folder: WatchedFolder, ready: ReadyFile, onShare?: (stored: number) => void): Promise<void> {
    const { name, size, modifiedMs, stillMs } = ready;
    const file = { name, size, modifiedMs };
    const waitFor = (waitMs: number): void => void this.unfinished.set(name, { ...file, waitMs });
    const isStillOurs = async (): Promise<boolean> =>
      isSameFile(file, await folder.look(name)) && !this.intake.signal?.aborted && this.isOwn(folder);
    let attempt: Attempt | undefined;
    try {
      // While it waited for its turn, it may have grown past any limit.
      if (onShare && !(await isStillOurs())) return;
      checkLimit('bytes', size);
      const bytes = await readFile(join(folder.path, name));
      if (!(await isStillOurs())) return;
      const ending = endingOf(bytes);
      if (stillMs < STILL_MS[ending]) return waitFor(STILL_MS[ending]);
      attempt = this.records.begin(file, bytes, onShare !== undefined);
      const store = await attempt.read(ending === 'cut' ? withoutLastLine(bytes) : bytes);
      await store?.(ending === 'open', onShare);
    } catch (error) {
      const { faults, message } = this.records.blame(file, error);
      // A forecast whose writer has paused between two rows is no bad file yet.
      if (faults[0]?.code === 'forecast.noWholeDay' && stillMs < STILL_MS.cut) return waitFor(STILL_MS.cut);
      if (!(await isStillOurs())) return;
      folder.setAside(name, message);
      this.records.reject(file, message, faults);
    } finally {
      attempt?.end();
    }
  }
}

const areRivals = (one: string, other: string): boolean =>
  one !== other && [isForecastName, isWeatherName].some((isNamed) => isNamed(one) && isNamed(other));

function isVanishedFile(error: unknown): boolean {
  const { code, syscall } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' && (syscall === 'open' || syscall === 'rename');
}
