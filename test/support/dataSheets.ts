import { parseSite } from '../../src/engine/site/parse.ts';
import type { Site } from '../../src/engine/site/schema.ts';
import { Dice } from './feeders.ts';

/** The site with power-factor limits, separate charge and discharge limits and self-discharge, drawn from the seed. */
export function withDataSheets(site: Site, seed: number): Site {
  const dice = new Dice(seed + 7e6);
  return parseSite({
    ...site,
    generators: site.generators.map((unit) => ({
      ...unit,
      ...(dice.chance(0.8) && { minPowerFactor: dice.pick([0.6, 0.8, 0.9, 0.95, 0.95, 0.98, 0.999, 1]) }),
    })),
    storage: site.storage.map((battery) => ({
      ...battery,
      ...(dice.chance(0.6) && { maxChargeKw: battery.powerKw * dice.between(0.3, 1.1) }),
      ...(dice.chance(0.6) && { maxDischargeKw: battery.powerKw * dice.between(0.3, 1.1) }),
      ...(dice.chance(0.8) && { selfDischargePerHour: dice.pick([0.0001, 0.002, 0.01, 0.03]) }),
    })),
  });
}
