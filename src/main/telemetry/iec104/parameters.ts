import { z } from 'zod';

const seconds = (most: number, usual: number): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0.1).max(most).default(usual);

/** The windows and timers of IEC 60870-5-104. The two ends do not negotiate them. */
export const parameterFields = {
  /** The most I-frames sent and not yet acknowledged. */
  k: z.int().min(1).max(32_767).default(12),
  /** The most I-frames received before they are acknowledged. */
  w: z.int().min(1).max(32_767).default(8),
  /** For the connection to open. */
  t0: seconds(255, 30),
  /** For a frame to be acknowledged or confirmed. */
  t1: seconds(255, 15),
  /** Before fewer than `w` frames are acknowledged. */
  t2: seconds(255, 10),
  /** Of silence before a test frame. */
  t3: seconds(172_800, 20),
};

export type Parameters = Record<keyof typeof parameterFields, number>;

export const USUAL_PARAMETERS: Parameters = z.object(parameterFields).parse({});
