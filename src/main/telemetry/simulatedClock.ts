import { z } from 'zod';

/** The simulator's clock: it showed `startMs` when the wall clock showed `wallMs`. */
export const clockSchema = z.strictObject({ startMs: z.int(), wallMs: z.int(), speed: z.number().min(1).max(3600) });

export type SimulatedClock = z.output<typeof clockSchema>;

export const timeOn = ({ startMs, wallMs, speed }: SimulatedClock): number =>
  Math.floor(startMs + speed * (Date.now() - wallMs));
