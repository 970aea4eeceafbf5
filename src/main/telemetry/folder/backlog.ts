import type { FolderFile } from './watchedFolder.ts';

/** A poll takes this much itself, which holds a cycle up for about a second. The rest is left for the background. */
const PROMPT_BYTES = 500_000;
/** No more than this is read on the main thread, and is never left for the background for its size. */
export const TINY_BYTES = 32_000;
const XLSX_COMPRESSION = 8;
const PROGRESS_EVERY_MS = 1000;

/** About the size of the text that a file holds. */
const weightOf = ({ name, size }: FolderFile): number => (/\.xlsx$/i.test(name) ? XLSX_COMPRESSION * size : size);

export const isLarge = (file: FolderFile): boolean => weightOf(file) > PROMPT_BYTES;

/** Of new files that are ready at once, those that are small but too many for one poll. */
export function tooManyOf(files: FolderFile[]): FolderFile[] {
  const middling = files.filter((file) => file.size > TINY_BYTES && !isLarge(file));
  return middling.reduce((total, file) => total + weightOf(file), 0) > PROMPT_BYTES ? middling : [];
}

export interface FileUnderWay {
  name: string;
  stage: 'waiting' | 'reading' | 'storing';
  /** From 0 to 1. */
  storedShare: number;
}

export interface ReadyFile extends FolderFile {
  stillMs: number;
  /** It has been taken before, and has changed since. */
  isKnown: boolean;
}

interface Worker {
  steadyMs: () => number;
  inTurn: (work: () => Promise<void>) => Promise<void>;
  statusChanged: () => void;
}

type Take = (file: ReadyFile, onShare: (stored: number) => void) => Promise<void>;

/** The files that are taken beside the polls, one after another, so that they hold up no cycle and no small file. */
export class Backlog {
  private readonly worker: Worker;
  private waiting: ReadyFile[] = [];
  private current?: FileUnderWay;
  private wasKnown = false;
  private failure?: { error: unknown };
  private shown = { state: '', steadyMs: -Infinity };

  constructor(worker: Worker) {
    this.worker = worker;
  }

  get files(): FileUnderWay[] {
    const waiting = this.waiting.map(({ name }): FileUnderWay => ({ name, stage: 'waiting', storedShare: 0 }));
    return this.current ? [{ ...this.current }, ...waiting] : waiting;
  }

  get currentName(): string | undefined {
    return this.current?.name;
  }

  /** Throws, once, what stopped the last file, so that it counts as a fault of the poll. */
  rethrow(): void {
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure.error;
  }

  /** Call it at each poll with the files that wait, oldest first. */
  offer(files: ReadyFile[], take: Take): void {
    // A logger's file brings the present values, so it goes between any two others.
    const next = files.find(({ isKnown }) => isKnown !== this.wasKnown) ?? files.at(0);
    if (next && !this.current && !this.failure) this.start(next, take);
    this.waiting = files.filter(({ name }) => name !== this.current?.name);
    this.show();
  }

  private start(file: ReadyFile, take: Take): void {
    const current: FileUnderWay = { name: file.name, stage: 'waiting', storedShare: 0 };
    this.current = current;
    this.wasKnown = file.isKnown;
    void this.worker
      .inTurn(() => {
        current.stage = 'reading';
        return take(file, (storedShare) => void Object.assign(current, { stage: 'storing', storedShare }));
      })
      .catch((error: unknown) => (this.failure = { error }))
      .finally(() => (this.current = undefined));
  }

  private show(): void {
    const state = this.files.map(({ name, stage }) => `${name}/${stage}`).join();
    const steadyMs = this.worker.steadyMs();
    const hasMoved = this.current?.stage === 'storing' && steadyMs - this.shown.steadyMs >= PROGRESS_EVERY_MS;
    if (state === this.shown.state && !hasMoved) return;
    this.shown = { state, steadyMs };
    this.worker.statusChanged();
  }
}
