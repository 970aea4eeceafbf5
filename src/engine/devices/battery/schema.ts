import { z } from 'zod';
import { busId, efficiency, fraction, key, nonNegative, positive } from '../../site/fields.ts';

export const batterySchema = z.strictObject({
  id: key,
  bus: busId,
  energyKwh: positive,
  powerKw: positive,
  /** Each is `powerKw` if left out. */
  maxChargeKw: nonNegative.optional(),
  maxDischargeKw: nonNegative.optional(),
  ratedKva: positive.optional(),
  socMin: fraction,
  socMax: fraction,
  socStart: fraction,
  socEnd: fraction.optional(),
  chargeEfficiency: efficiency,
  dischargeEfficiency: efficiency,
  /** The share of its charge that it loses in an hour. */
  selfDischargePerHour: nonNegative.lt(1).optional(),
  costPerKwh: nonNegative.default(0),
});

export type Battery = z.output<typeof batterySchema>;
