import { clamp } from '../common/numbers.ts';
import type { Horizon, Pin, Problem } from '../dispatch/problem.ts';
import { capabilityOf } from '../site/devices.ts';
import type { Site } from '../site/schema.ts';

/** No feeder that has a power flow comes near these. */
const BLIND_LIMITS_PU: Site['voltageLimitsPu'] = [0.5, 1.5];

/** The upper layer alone: blind to voltage and branch limits, with no reactive support and the tap at 0. */
export function economicProblem(site: Site, horizon: Horizon): Problem {
  const always = { fromMs: horizon.timesMs[0], toMs: horizon.timesMs[horizon.timesMs.length - 1] + 1 };
  const nearestToNone = (device: string, minKvar: number, maxKvar: number): Pin => ({
    device,
    ...always,
    kvar: clamp(0, minKvar, maxKvar),
  });
  const pins = [
    ...site.generators.map((generator) => {
      const { centreKvar, radiusKva } = capabilityOf(generator);
      return nearestToNone(generator.id, centreKvar - radiusKva, centreKvar + radiusKva);
    }),
    ...site.storage.map(({ id }) => nearestToNone(id, 0, 0)),
    ...site.compensators.map(({ id, minKvar, maxKvar }) => nearestToNone(id, minKvar, maxKvar)),
  ];
  const blind: Site = {
    ...site,
    voltageLimitsPu: BLIND_LIMITS_PU,
    voltageWeightKwPerPu: 0,
    grid: { ...site.grid, tapChanger: undefined },
    network: { ...site.network, branches: site.network.branches.map((branch) => ({ ...branch, maxKva: undefined })) },
  };
  return { site: blind, horizon, pins };
}
