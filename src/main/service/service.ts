import { z } from 'zod';
import { InputError } from '../../engine/common/inputError.ts';
import { literal, text } from '../../engine/common/text.ts';
import { asStorageError, faultOf } from '../store/storageError.ts';
import { checkInput } from './checkInput.ts';
import type { Context } from './context.ts';
import { failureOf } from './failure.ts';
import { runAsJob } from './jobs.ts';
import { openContext, type ContextOptions } from './openContext.ts';
import type { Operation } from './operation.ts';
import { operations } from './operations/index.ts';
import type { InputOf, OperationName, OutputOf, Reply } from './protocol.ts';
import { startUp } from './startup.ts';

export interface ServiceOptions extends ContextOptions {
  /** Set by a host that stays open: it runs the start-up work and the timers. */
  isResident?: boolean;
}

export interface Service {
  context: Context;
  /** For callers in this process. Throws what the operation throws. */
  call: <Name extends OperationName>(name: Name, input: InputOf<Name>, jobId?: string) => Promise<OutputOf<Name>>;
  /** For hosts: takes anything, and never throws. */
  handle: (request: unknown) => Promise<Reply>;
  subscribe: Context['subscribe'];
  close: () => Promise<void>;
}

const requestSchema = z.strictObject({
  name: z.string().max(100),
  input: z.unknown().optional(),
  jobId: z.string().max(100).optional(),
});

function operationNamed(name: string): Operation {
  if (Object.hasOwn(operations, name)) return operations[name as OperationName];
  throw new InputError({
    code: 'request.unknownOperation',
    place: literal(name),
    cause: text('There is no such operation.', '没有此操作。'),
    cure: text('Reload the console, or check the name.', '请重新加载控制台，或检查名称。'),
  });
}

export async function openService(options: ServiceOptions): Promise<Service> {
  const { context, close, reopening } = openContext(options, options.isResident ? startUp : undefined);

  async function call(name: string, input: unknown, jobId?: string): Promise<unknown> {
    const chosen = operationNamed(name);
    const checked = checkInput(chosen.input, input ?? {}, name);
    while (reopening()) await reopening();
    try {
      return await runAsJob(context, jobId, (job) => chosen.run(context, checked, job));
    } catch (error) {
      throw asStorageError(error, context.dataDir);
    }
  }

  async function handle(request: unknown): Promise<Reply> {
    try {
      const { name, input, jobId } = checkInput(requestSchema, request, 'request');
      return { ok: true, value: (await call(name, input, jobId)) ?? null };
    } catch (error) {
      const failure = failureOf(error);
      if (failure.code === 'failed' || faultOf(error)) context.log.error('An operation failed.', error);
      return { ok: false, error: failure };
    }
  }

  try {
    if (options.isResident) await startUp(context);
  } catch (error) {
    await close();
    throw asStorageError(error, context.dataDir);
  }
  return { context, call: call as Service['call'], handle, subscribe: context.subscribe, close };
}
