import { Piscina } from 'piscina';
import { workerFile } from '../../paths.ts';
import type { Assignment, TaskReply } from '../worker.ts';

/** What the limits on files are chosen for. A file that needs more ends this thread, and not the process. */
const HEAP_MB = 512;

/** A thread apart from those that solve, so that no correction waits behind a file, and no file behind a solve. */
export class ReaderThread {
  readonly #idleMs: number;
  #piscina?: Piscina<Assignment, TaskReply>;
  #last: Promise<unknown> = Promise.resolve();

  /** The thread ends after `idleMs` with no work, which gives its memory back. With 0, each task has a new one. */
  constructor(idleMs: number) {
    this.#idleMs = idleMs;
  }

  /** One task at a time. Reading cannot be asked to stop, so `signal` ends the thread. */
  run(name: Assignment['name'], input: unknown, signal?: AbortSignal, moved: ArrayBuffer[] = []): Promise<TaskReply> {
    const reply = this.#last.then(async () => {
      signal?.throwIfAborted();
      const piscina = (this.#piscina ??= this.#start());
      try {
        const assignment = { name, input, cancelFlag: new Int32Array(1) };
        return await piscina.run(assignment, { filename: workerFile, transferList: moved, signal });
      } finally {
        if (this.#idleMs === 0) await this.end();
      }
    });
    this.#last = reply.then(
      () => undefined,
      () => undefined,
    );
    return reply;
  }

  /** The task under way fails, and the next starts a new thread. */
  async end(): Promise<void> {
    const piscina = this.#piscina;
    this.#piscina = undefined;
    await piscina?.destroy();
  }

  #start(): Piscina<Assignment, TaskReply> {
    const piscina = new Piscina({
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: this.#idleMs || Infinity,
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
    });
    // An idle thread that dies has no task to fail, and must not take the process with it.
    piscina.on('error', () => undefined);
    return piscina;
  }
}
