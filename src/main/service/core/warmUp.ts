import { setTimeout } from 'node:timers/promises';
import { CancelledError, type SolveControl } from '../../../engine/dispatch/solver.ts';

/** What a pool gives the threads that it wants warm. */
export interface WarmUpRequest {
  /** Shared memory: how many tasks the pool has handed out, to any thread, and how many of them have not ended. */
  handedOut: Int32Array;
  underWay: Int32Array;
}

/** A thread tells its pool once, when it has finished. */
export interface WarmUpReport {
  error?: unknown;
}

export type WarmUpStep = (control: SolveControl) => Promise<unknown>;

/** One task often leads straight to another. */
const REST_MS = 100;
/** The processor is left to another thread's task for this long. One that takes longer is a study, and may take hours. */
const LONGEST_REST_MS = 5000;
const LONGEST_PAUSE_MS = 300;

/** Runs steps in a thread's idle time. A task, on this thread or another, breaks off the step, which is tried again. */
export class WarmUp {
  readonly #handedOut: Int32Array;
  readonly #underWay: Int32Array;
  #step: Promise<unknown> = Promise.resolve();
  #task?: Promise<unknown>;

  constructor({ handedOut, underWay }: WarmUpRequest) {
    this.#underWay = underWay;
    this.#handedOut = handedOut;
  }

  async run(steps: WarmUpStep[]): Promise<void> {
    let seen = 0;
    const isCancelled = (): boolean => Atomics.load(this.#handedOut, 0) !== seen;
    for (let next = 0, tookMs = 0; next < steps.length;) {
      // Half of the time is left to the screens, which are opening on the same cores.
      await setTimeout(Math.min(tookMs, LONGEST_PAUSE_MS));
      while (this.#task || isCancelled()) {
        await this.#task;
        seen = Atomics.load(this.#handedOut, 0);
        await this.#rest();
      }
      const startMs = performance.now();
      const step = steps[next]({ nowMs: () => performance.now(), isCancelled });
      this.#step = step.catch(() => undefined);
      try {
        await step;
        next++;
        tookMs = performance.now() - startMs;
      } catch (error) {
        if (!(error instanceof CancelledError)) throw error;
      }
    }
  }

  async #rest(): Promise<void> {
    for (let restedMs = 0; restedMs < LONGEST_REST_MS; restedMs += REST_MS) {
      await setTimeout(REST_MS);
      if (Atomics.load(this.#underWay, 0) === 0) return;
    }
  }

  /** Runs a task once the step under way has stopped, so that no two solves share the thread. */
  giveWayTo<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#step.then(task);
    this.#task = result.catch(() => undefined).then(() => (this.#task = undefined));
    return result;
  }
}
