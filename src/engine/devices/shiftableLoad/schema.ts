import { z } from 'zod';
import { busId, key, nonNegative, positive } from '../../site/fields.ts';

const MOST_WINDOWS = 96;

const windowSchema = z.strictObject({
  from: z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/),
  /** Before `from` for a window that runs over midnight. */
  to: z.string().regex(/^(([01]\d|2[0-3]):[0-5]\d|24:00)$/),
  energyKwh: nonNegative,
});

export const shiftableLoadSchema = z.strictObject({
  id: key,
  bus: busId,
  maxKw: positive,
  windows: z.array(z.any()).max(MOST_WINDOWS).pipe(z.array(windowSchema)),
});

export type ShiftableLoad = z.output<typeof shiftableLoadSchema>;
export type Window = z.output<typeof windowSchema>;

/**
 * The kWh that a load has drawn are its tally. `today` has them by each window's `from`, and `carried` has those of the
 * window over midnight by the day on which it opens. If that day is not known, its morning is counted `today` under this.
 */
export const UNKNOWN_NIGHT = 'last night';
