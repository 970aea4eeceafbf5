import { availableParallelism } from 'node:os';
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import { InputError } from '../../../engine/common/inputError.ts';
import { clamp } from '../../../engine/common/numbers.ts';
import { CancelledError, type SolveProgress } from '../../../engine/dispatch/solver.ts';
import { workerFile } from '../../paths.ts';
import type { TaskInput, TaskName, TaskOutput } from '../tasks.ts';
import type { Assignment, TaskReply } from '../worker.ts';
import { BusyError } from './failure.ts';
import { Lanes, type Lane } from './lanes.ts';
import { ReaderThread } from './readerThread.ts';
import type { WarmUpReport, WarmUpRequest } from './warmUp.ts';

export const MAX_WAITING_TASKS = 32;
/** Each holds its own compiled solver for as long as the console is open, however many cores there are. */
const MAX_DEFAULT_THREADS = 4;
/**
 * V8 lets a heap that may reach 2048 MB grow to four times what is in use before it collects, and a smaller one to
 * twice at most. These threads live for months, so that slack would be resident.
 */
const HEAP_MB = 2000;
/** A cancelled task that has not stopped by then loses its thread. */
const CANCEL_GRACE_MS = 500;
/** Longer than most loggers take to add a row to their file. */
const SMALL_READER_IDLE_MS = 90_000;

const sharedNumber = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));

/** One call's link to its caller. Hand it to `pool.run`. */
export interface Job {
  signal: AbortSignal;
  onProgress: (progress: SolveProgress) => void;
  lane?: Lane;
  /** Runs it on a thread kept for watched files of that size. `moved` goes there without a copy, and is left empty. */
  reader?: { size: 'small' | 'large'; moved?: ArrayBuffer[] };
}

/** Worker threads for everything slow. They start at first use or with `keepWarm`, and stay. One that dies is replaced. */
export class Pool {
  /** How many tasks run at once. A caller with many should keep no more than this under way. */
  readonly threads: number;
  #piscina?: Piscina<Assignment, TaskReply>;
  readonly #lanes: Lanes;
  readonly #readers = { small: new ReaderThread(SMALL_READER_IDLE_MS), large: new ReaderThread(0) };
  readonly #closing = new AbortController();
  readonly #taskCounts: WarmUpRequest = { handedOut: sharedNumber(), underWay: sharedNumber() };

  // Two at least, so that a correction need not wait for a long study.
  constructor(threads = clamp(availableParallelism() - 1, 2, MAX_DEFAULT_THREADS)) {
    this.threads = threads;
    this.#lanes = new Lanes(threads);
  }

  /** A correction, or today's plan, is being worked out. */
  get isTodayBusy(): boolean {
    return this.#lanes.isTodayBusy;
  }

  /**
   * Starts every thread now. Each warms itself while it is idle, and so does any that replaces it. Call it before the
   * first task.
   */
  keepWarm(onWarm: (report: WarmUpReport) => void): void {
    this.#piscina ??= this.#start(this.#taskCounts);
    this.#piscina.on('message', onWarm);
  }

  async run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    job: Partial<Job> = {},
  ): Promise<TaskOutput<Name>> {
    const isCancelled = (): boolean => this.#closing.signal.aborted || job.signal?.aborted === true;
    if (isCancelled()) throw new CancelledError();
    const { reader, signal } = job;
    if (!job.lane && !reader && this.#lanes.asked >= this.threads + MAX_WAITING_TASKS) throw new BusyError();
    try {
      const outcome = reader
        ? await this.#readers[reader.size].run(name, input, signal ?? this.#closing.signal, reader.moved)
        : await this.#lanes.run(job.lane, signal, () =>
            isCancelled() ? Promise.reject(new CancelledError()) : this.#assign(name, input, job),
          );
      if (isCancelled()) throw new CancelledError();
      if ('faults' in outcome) throw new InputError(outcome.faults);
      return outcome.value as TaskOutput<Name>;
    } catch (error) {
      throw isCancelled() ? new CancelledError() : error;
    }
  }

  async #assign(name: TaskName, input: unknown, { signal, onProgress }: Partial<Job>): Promise<TaskReply> {
    this.#piscina ??= this.#start();
    const cancelFlag = sharedNumber();
    const forced = new AbortController();
    let graceTimer: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      Atomics.store(cancelFlag, 0, 1);
      graceTimer = setTimeout(() => forced.abort(), CANCEL_GRACE_MS);
    };
    const { port1, port2 } = new MessageChannel();
    if (onProgress) port1.on('message', onProgress);
    signal?.addEventListener('abort', cancel);
    const { handedOut, underWay } = this.#taskCounts;
    Atomics.add(underWay, 0, 1);
    Atomics.add(handedOut, 0, 1);
    try {
      const assignment = { name, input, cancelFlag, progressPort: port2 };
      return await this.#piscina.run(assignment, {
        filename: workerFile,
        transferList: [port2],
        signal: forced.signal,
      });
    } finally {
      Atomics.sub(underWay, 0, 1);
      signal?.removeEventListener('abort', cancel);
      clearTimeout(graceTimer);
      for (let late; (late = receiveMessageOnPort(port1));) onProgress?.(late.message);
      port1.close();
    }
  }

  #start(warmUp?: WarmUpRequest): Piscina<Assignment, TaskReply> {
    const piscina = new Piscina({
      minThreads: 0,
      maxThreads: this.threads,
      idleTimeout: Infinity,
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
      recordTiming: false,
      // By default an idle thread blocks until its next task, and could not warm itself.
      ...(warmUp && { minThreads: this.threads, filename: workerFile, workerData: warmUp, atomics: 'disabled' }),
    });
    // An idle thread that dies has no task to fail, and must not take the process with it.
    piscina.on('error', () => undefined);
    // Piscina starts a thread only when a task arrives, so those already waiting would wait for ever behind a dead one.
    piscina.on('workerDestroy', () =>
      setImmediate(() => {
        if (this.#closing.signal.aborted || piscina.queueSize === 0) return;
        const nudge = new AbortController();
        piscina.run(null, { filename: workerFile, signal: nudge.signal }).catch(() => undefined);
        nudge.abort();
      }),
    );
    return piscina;
  }

  /** Ends every thread at once. Their tasks fail, and the next task starts a new one. */
  async killWorkers(): Promise<void> {
    await Promise.all([...(this.#piscina?.threads.map((thread) => thread.terminate()) ?? []), ...this.#endReaders()]);
  }

  #endReaders(): Promise<void>[] {
    return Object.values(this.#readers).map((reader) => reader.end());
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.all([this.#piscina?.destroy(), ...this.#endReaders()]);
  }
}
