import { z } from 'zod';
import { isDay } from '../../../engine/common/time.ts';
import type { Context } from './context.ts';
import type { Job } from './pool.ts';

export interface Operation<Input extends z.ZodType = z.ZodType, Output = unknown> {
  input: Input;
  run(context: Context, input: z.output<Input>, job: Job): Output;
}

/** `run` sees only input that has these fields and no others, and returns plain JSON. */
export const operation = <Fields extends z.ZodRawShape, Output>(
  fields: Fields,
  run: Operation<z.ZodObject<Fields, z.core.$strict>, Output>['run'],
): Operation<z.ZodObject<Fields, z.core.$strict>, Output> => ({ input: z.strictObject(fields), run });

export const idInput = z.int().positive();
export const dayInput = z.string().refine(isDay, { params: { expected: 'YYYY-MM-DD' } });
export const clockTimeInput = z
  .string()
  .refine((time) => /^([01]\d|2[0-3]):[0-5]\d$/.test(time), { params: { expected: 'HH:MM' } });
export const timeMsInput = z.int().min(0).max(Date.UTC(9999, 0));
export const languageInput = z.enum(['en', 'zh']);

const noteInput = z.string().max(2000).default('');
export const stepInput = z.literal([15, 30, 60]);
export const pageSizeInput = z.int().min(1).max(1000).default(100);

export const solveOptionsInput = z.strictObject({
  solver: z.enum(['exact', 'bat']).optional(),
  timeLimitMs: z.number().positive().max(86_400_000).optional(),
  seed: z.int().optional(),
  bats: z.int().min(2).max(10_000).optional(),
  iterations: z.int().min(1).max(100_000).optional(),
});

/** Who did it and why, for the audit trail. A blank name counts as none. */
export const signatureFields = {
  operator: z
    .string()
    .trim()
    .max(100)
    .transform((name) => name || undefined)
    .optional(),
  note: noteInput,
};

/** For a decision that must bear a name. */
export const requiredSignatureFields = { operator: z.string().trim().min(1).max(100), note: noteInput };
