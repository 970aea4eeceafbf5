import { z } from 'zod';
import { busId, key, nonNegative, positive } from '../../site/fields.ts';

export const compensatorSchema = z.strictObject({
  id: key,
  bus: busId,
  kind: z.enum(['svc', 'capacitor']),
  minKvar: z.number().default(0),
  maxKvar: z.number(),
  stepKvar: positive.optional(),
  /** For a capacitor bank. A switch is any change of setting from one period to the next. */
  maxSwitchesPerDay: z.int().min(0).optional(),
  costPerSwitch: nonNegative.optional(),
});

export type Compensator = z.output<typeof compensatorSchema>;
