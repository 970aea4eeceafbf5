import type { z } from 'zod';
import type { Context } from './context.ts';
import type { Job } from './jobs.ts';

export interface Operation<Input extends z.ZodType = z.ZodType, Output = unknown> {
  input: Input;
  run(context: Context, input: z.output<Input>, job: Job): Output;
}

/** `run` sees only input that passed the schema, and returns plain JSON. */
export const operation = <Input extends z.ZodType, Output>(
  input: Input,
  run: Operation<Input, Output>['run'],
): Operation<Input, Output> => ({ input, run });
