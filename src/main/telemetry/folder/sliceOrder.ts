import type { SlicedFile } from './slices.ts';

/** `count` slices in a row are stored, and the last of them has this digest. */
export interface StoredRun {
  digest: string;
  count: number;
}

/**
 * The order in which a file's slices are stored: the present forwards, then the history backwards. What is stored so
 * stays one run. A gap would have the store rewrite the block that spans it for every slice.
 */
export class SliceOrder {
  /** Indices of the slices that are still to be stored. */
  private readonly queue: number[] = [];
  private readonly stored = new Set<number>();
  private readonly file: SlicedFile;

  constructor(file: SlicedFile, earlier: StoredRun | undefined) {
    this.file = file;
    const { slices, firstPresent } = file;
    const last = earlier ? slices.findIndex(({ digest }) => digest === earlier.digest) : -1;
    for (let i = last; i >= 0 && i > last - (earlier?.count ?? 0); i--) this.stored.add(i);
    for (let to = slices.length, from = firstPresent; to > 0; to = from, from--) {
      // Of two rows with one time the first must be stored first.
      while (from > 0 && slices[from]?.sharesTime) from--;
      for (let i = from; i < to; i++) if (!this.stored.has(i)) this.queue.push(i);
    }
  }

  get isDone(): boolean {
    return this.queue.length === 0;
  }

  get isAtPresent(): boolean {
    return this.queue[0] >= this.file.firstPresent;
  }

  get storedShare(): number {
    return 1 - this.queue.length / (this.file.skipped.count + this.file.slices.length);
  }

  /** The file's last slice is left out: it changes as the file grows, so a later reading would not find its digest. */
  get storedRun(): StoredRun | undefined {
    const { slices } = this.file;
    const last = slices.findLastIndex(({ digest }, i) => digest && i < slices.length - 1 && this.stored.has(i));
    let count = 0;
    while (this.stored.has(last - count)) count++;
    const digest = slices[last]?.digest;
    return digest ? { digest, count } : undefined;
  }

  /** The next slice, which from now on counts as stored. */
  take(): SlicedFile['slices'][number] {
    const [index] = this.queue.splice(0, 1);
    this.stored.add(index);
    return this.file.slices[index];
  }
}
