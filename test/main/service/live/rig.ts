import { onTestFinished } from 'vitest';
import { startLiveRig, type LiveRig, type RigOptions } from '../../../support/liveRig.ts';
import { DAY } from '../../../support/service.ts';
import { tempFolder } from '../../../support/tempFolder.ts';

export async function rigAt(start: string, options: Partial<RigOptions> = {}): Promise<LiveRig> {
  const rig = await startLiveRig({
    dataDir: tempFolder(),
    start: start.length === 5 ? `${DAY}T${start}:00+02:00` : start,
    ...options,
  });
  onTestFinished(rig.close);
  return rig;
}
