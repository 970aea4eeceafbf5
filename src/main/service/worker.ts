import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { InputError, type InputFault } from '../../engine/common/inputError.ts';
import type { SolveControl } from '../../engine/dispatch/solver.ts';
import { WarmUp, type WarmUpReport, type WarmUpRequest } from './core/warmUp.ts';
import { tasks, type TaskName } from './tasks.ts';

export interface Assignment {
  name: TaskName;
  input: unknown;
  /** Shared memory, which a solve can read without yielding. Not zero once it is cancelled. */
  cancelFlag: Int32Array;
  progressPort?: MessagePort;
}

/** An error loses its class between threads, so faults travel as data. */
export type TaskReply = { value: unknown } | { faults: InputFault[] };

const PROGRESS_INTERVAL_MS = 100;

function controlOf({ cancelFlag, progressPort }: Assignment): SolveControl {
  let reportedMs = -Infinity;
  return {
    nowMs: () => performance.now(),
    isCancelled: () => Atomics.load(cancelFlag, 0) !== 0,
    onProgress(progress) {
      if (!progressPort || performance.now() - reportedMs < PROGRESS_INTERVAL_MS) return;
      reportedMs = performance.now();
      progressPort.postMessage(progress);
    },
  };
}

async function work(assignment: Assignment): Promise<TaskReply> {
  try {
    const task: (input: never, control: SolveControl) => unknown = await tasks[assignment.name]();
    return { value: await task(assignment.input as never, controlOf(assignment)) };
  } catch (error) {
    if (error instanceof InputError) return { faults: error.faults };
    throw error;
  } finally {
    assignment.progressPort?.close();
  }
}

function startWarmUp(request: WarmUpRequest): WarmUp {
  const warmUp = new WarmUp(request);
  const tell = (report: WarmUpReport): void => parentPort?.postMessage(report);
  import('./warmUpSteps.ts')
    .then(({ warmUpSteps }) => warmUp.run(warmUpSteps))
    .then(
      () => tell({}),
      (error: unknown) => tell({ error }),
    );
  return warmUp;
}

const warmUp = workerData ? startWarmUp(workerData as WarmUpRequest) : undefined;

export default (assignment: Assignment): Promise<TaskReply> =>
  warmUp ? warmUp.giveWayTo(() => work(assignment)) : work(assignment);
