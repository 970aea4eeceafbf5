import { MINUTE_MS } from '../../../engine/common/time.ts';
import { readSetting, writeSetting } from '../../store/database.ts';
import { listRuns } from '../../store/live.ts';
import { isSameFile, type FolderFile } from '../../telemetry/folder/watchedFolder.ts';
import type { Live } from './settings.ts';

const STORE_EVERY_MS = MINUTE_MS;
const RUNS_SEARCHED = 100;

/** One look at the watched folder, and the files in it that were still to be taken. */
interface Look {
  timeMs: number;
  /** `absentMs` is the last time that the folder was seen without the file. */
  waiting: (FolderFile & { absentMs: number })[];
}

/**
 * When each watched file came. A move or a copy may keep a modification time of long ago, but no file can have come
 * before the folder was last seen without it.
 */
export class Arrivals {
  private readonly live: Live;
  private last?: Look;
  private storedMs = -Infinity;

  constructor(live: Live) {
    this.live = live;
  }

  private get key(): string {
    return `live.${this.live.siteId}.folderLook`;
  }

  /** Release 1.0.0 stored no look, but read the folder before each cycle. At a site's first start, nothing is known. */
  private storedLook(): Look {
    const { context, siteId } = this.live;
    const stored = readSetting(context.db, this.key) as Look | undefined;
    if (stored) return stored;
    const cycle = listRuns(context.db, siteId, RUNS_SEARCHED).find(({ kind }) => kind === 'cycle');
    return { timeMs: cycle?.createdMs ?? 0, waiting: [] };
  }

  note(files: FolderFile[], timeMs: number): void {
    const last = this.last ?? this.storedLook();
    const known = new Map(last.waiting.map((file) => [file.name, file]));
    const waiting = files.map(({ name, size, modifiedMs }) => {
      const [file, before] = [{ name, size, modifiedMs }, known.get(name)];
      return before && isSameFile(file, before) ? before : { ...file, absentMs: last.timeMs };
    });
    this.last = { timeMs, waiting };
    if (Math.abs(timeMs - this.storedMs) < STORE_EVERY_MS) return;
    this.storedMs = timeMs;
    try {
      writeSetting(this.live.context.db, this.key, this.last);
    } catch (error) {
      // The look that is stored stays true, so this need not hold the files up.
      this.live.context.log.error('The look at the watched folder could not be stored.', error);
    }
  }

  of({ name, modifiedMs }: FolderFile): number {
    const nowMs = this.live.context.nowMs();
    const absentMs = this.last?.waiting.find((file) => file.name === name)?.absentMs ?? nowMs;
    return Math.min(nowMs, Math.max(absentMs, nowMs - (Date.now() - modifiedMs)));
  }
}
