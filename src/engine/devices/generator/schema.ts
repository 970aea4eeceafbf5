import { z } from 'zod';
import { busId, key, nonNegative, positive } from '../../site/fields.ts';

export const generatorSchema = z.strictObject({
  id: key,
  bus: busId,
  kind: z.enum(['pv', 'wind', 'dispatchable']),
  /** The profile column that gives this unit's available power; its `kind` if left out. */
  profile: key.optional(),
  ratedKw: positive,
  ratedKva: positive.optional(),
  /** |Q| ≤ P · tan(acos(this)), so it gives no Q without P. */
  minPowerFactor: positive.max(1).optional(),
  dfig: z
    .strictObject({
      statorVoltageV: positive,
      statorReactanceOhm: positive,
      magnetisingReactanceOhm: positive,
      maxRotorCurrentA: positive,
    })
    .optional(),
  costPerKwh: z.number().default(0),
  subsidyPerKwh: z.number().default(0),
  rampUpKwPerHour: nonNegative.optional(),
  rampDownKwPerHour: nonNegative.optional(),
  commitment: z
    .strictObject({
      minKw: nonNegative.default(0),
      minUpHours: nonNegative.default(0),
      minDownHours: nonNegative.default(0),
      startupCost: nonNegative.default(0),
      shutdownCost: nonNegative.default(0),
      initiallyOn: z.boolean().default(false),
    })
    .optional(),
});

export type Generator = z.output<typeof generatorSchema>;
