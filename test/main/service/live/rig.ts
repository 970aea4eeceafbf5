import { onTestFinished } from 'vitest';
import { parseSite } from '../../../../src/engine/site/parse.ts';
import type { Site } from '../../../../src/engine/site/schema.ts';
import { exampleSite } from '../../../support/examples.ts';
import { startLiveRig, type LiveRig, type RigOptions } from '../../../support/liveRig.ts';
import { DAY } from '../../../support/service.ts';
import { tempFolder } from '../../../support/tempFolder.ts';

/** The example's load, PV, wind and batteries on three buses: as much of a site as most of these tests need. */
export function smallSite(): Site {
  const site = exampleSite();
  const loads = { 1: 0, 14: 1715, 24: 2000 };
  return parseSite({
    ...site,
    generators: site.generators.filter(({ id }) => id === 'PV10' || id === 'WG3').map((unit) => ({ ...unit, bus: 14 })),
    flexibleLoads: [],
    compensators: [],
    network: {
      source: 1,
      buses: Object.entries(loads).map(([id, loadKw]) => ({ id: Number(id), kv: 12.66, loadKw, loadKvar: loadKw / 3 })),
      branches: [14, 24].map((to) => ({ from: 1, to, rOhm: 1, xOhm: 1 })),
    },
  });
}

export async function rigAt(start: string, options: Partial<RigOptions> = {}): Promise<LiveRig> {
  const rig = await startLiveRig({
    dataDir: tempFolder(),
    site: smallSite(),
    start: start.length === 5 ? `${DAY}T${start}:00+02:00` : start,
    ...options,
  });
  onTestFinished(rig.close);
  return rig;
}
