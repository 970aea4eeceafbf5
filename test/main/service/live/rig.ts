import { onTestFinished } from 'vitest';
import { startLiveRig, type LiveRig, type RigOptions } from '../../../support/liveRig.ts';
import { tempFolder } from '../../../support/tempFolder.ts';

export const DAY = '2026-06-18';

/** A clock time of `DAY` in Brussels. */
export const at = (time: string): number => Date.parse(`${DAY}T${time}:00+02:00`);

export async function rigAt(start: string, options: Partial<RigOptions> = {}): Promise<LiveRig> {
  const rig = await startLiveRig({
    dataDir: tempFolder(),
    start: start.length === 5 ? `${DAY}T${start}:00+02:00` : start,
    ...options,
  });
  onTestFinished(rig.close);
  return rig;
}
