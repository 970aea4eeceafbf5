import type { Network, Site } from '../../../engine/site/schema.ts';
import type { FeederNow } from '../../../main/service/live/feederNow.ts';
import { formatTime } from '../../format.ts';
import { t } from '../../locales/diagram.ts';
import type { FeederDay } from './feederDay.ts';
import { bareSnapshot, estimatedSnapshot, withUnfed, type Snapshot } from './snapshot.ts';

/** What the screen shows: values, the network that they are of, and a title that says what kind they are. */
export interface Sheet {
  title: string;
  isNow: boolean;
  network: Network;
  snapshot: Snapshot;
  /** The plan that the cursor moves through, and the period that it is at. */
  day?: FeederDay;
  at: number;
}

const withTurned = (network: Network, indexes: number[]): Network => ({
  ...network,
  branches: network.branches.map((branch, index) => ({ ...branch, closed: branch.closed !== indexes.includes(index) })),
});

/** `active` is needed only where the plan stands in for measurements. */
export function sheetOfNow(site: Site, feeder: FeederNow, active: FeederDay | undefined): Sheet {
  const { now, nowMs, estimate, redrawn, unfedBuses } = feeder;
  const sheet = (title: string, network: Network, snapshot: Snapshot): Sheet => ({
    title,
    isNow: true,
    network,
    snapshot: withUnfed(snapshot, unfedBuses),
    at: 0,
  });
  const planned = active?.snapshots[active.timesMs.findLastIndex((timeMs) => timeMs <= nowMs)];
  if (planned) return sheet(t('plannedNow'), planned.site.network, planned);
  const network = redrawn.length ? withTurned(site.network, redrawn) : site.network;
  return now && estimate
    ? sheet(t('estimatedNow'), network, estimatedSnapshot(site, now, estimate))
    : sheet(t('network'), network, bareSnapshot(site));
}

export function sheetOfPlan(site: Site, day: FeederDay | undefined, at: number): Sheet {
  if (!day) return { title: t('network'), isNow: false, network: site.network, snapshot: bareSnapshot(site), at };
  const title = t('planned', { time: formatTime(day.timesMs[at]) });
  return { title, isNow: false, network: day.site.network, snapshot: day.snapshots[at], day, at };
}
