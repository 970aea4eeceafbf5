import { onScopeDispose, shallowReactive } from 'vue';
import type { InputOf, OperationName, OutputOf } from '../../main/service/protocol.ts';
import { call, onEvent, ServiceError } from './client.ts';

export interface Action<Name extends OperationName> {
  isRunning: boolean;
  /** From 0 to 1, for an operation that reports progress. */
  fraction: number;
  error: unknown;
  /** Gives undefined when the call failed (see `error`), was cancelled, or was overtaken by a later run. */
  run: (input: InputOf<Name>) => Promise<OutputOf<Name> | undefined>;
  cancel: () => void;
}

/** Something that the operator sets off. With `isDisposable`, leaving the screen cancels it. */
export function useAction<Name extends OperationName>(name: Name, { isDisposable = false } = {}): Action<Name> {
  const action = shallowReactive<Action<Name>>({ isRunning: false, fraction: 0, error: undefined, run, cancel });
  let runningId: string | undefined;

  function cancel(): void {
    if (runningId) call('jobs.cancel', { jobId: runningId }).catch((error: unknown) => (action.error = error));
  }

  async function run(input: InputOf<Name>): Promise<OutputOf<Name> | undefined> {
    cancel();
    const jobId = (runningId = crypto.randomUUID());
    Object.assign(action, { isRunning: true, fraction: 0, error: undefined });
    try {
      const value = await call(name, input, jobId);
      return jobId === runningId ? value : undefined;
    } catch (error) {
      const wasCancelled = error instanceof ServiceError && error.failure.code === 'cancelled';
      if (jobId === runningId && !wasCancelled) action.error = error;
      return undefined;
    } finally {
      if (jobId === runningId) {
        runningId = undefined;
        action.isRunning = false;
      }
    }
  }

  onEvent((event) => {
    if (event.type === 'progress' && event.jobId === runningId) action.fraction = event.fraction;
  });
  if (isDisposable) onScopeDispose(cancel);
  return action;
}
