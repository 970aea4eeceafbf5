import { CancelledError } from '../../../engine/dispatch/solver.ts';

/** Work that no operator waits for: what today's plan needs, and then the planning of tomorrow. */
const LANES = ['today', 'tomorrow'] as const;
export type Lane = (typeof LANES)[number];

/**
 * Holds such work back until a thread is free. However many sites are due at once, none is turned away, an operator's
 * request waits for one task at most, and tomorrow's plans never take the last thread from a correction.
 */
export class Lanes {
  readonly #threads: number;
  readonly #waiting: Record<Lane, Set<() => void>> = { today: new Set(), tomorrow: new Set() };
  readonly #underWay: Record<Lane | 'asked', number> = { asked: 0, today: 0, tomorrow: 0 };

  constructor(threads: number) {
    this.#threads = threads;
  }

  /** The tasks with no lane that run or wait. */
  get asked(): number {
    return this.#underWay.asked;
  }

  get isTodayBusy(): boolean {
    return this.#underWay.today + this.#waiting.today.size > 0;
  }

  async run<Result>(
    lane: Lane | undefined,
    signal: AbortSignal | undefined,
    work: () => Promise<Result>,
  ): Promise<Result> {
    if (lane) await this.#turnIn(lane, signal);
    else this.#underWay.asked++;
    try {
      return await work();
    } finally {
      this.#underWay[lane ?? 'asked']--;
      this.#admit();
    }
  }

  #turnIn(lane: Lane, signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#waiting[lane].delete(begin);
        reject(new CancelledError());
      };
      const begin = (): void => {
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      signal?.addEventListener('abort', leave, { once: true });
      this.#waiting[lane].add(begin);
      this.#admit();
    });
  }

  #admit(): void {
    for (const lane of LANES)
      for (const begin of this.#waiting[lane]) {
        const { asked, today, tomorrow } = this.#underWay;
        if (asked + today + tomorrow >= this.#threads) return;
        if (lane === 'tomorrow' && tomorrow >= Math.max(1, this.#threads - 1)) return;
        this.#waiting[lane].delete(begin);
        this.#underWay[lane]++;
        begin();
      }
  }
}
