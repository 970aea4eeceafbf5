import { devicesOf } from '../../../engine/devices/index.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { newestOutboxFile, type OutboxFile } from '../outboxFile.ts';
import { readMark, type Outline } from './ownerMark.ts';

const ALIKE_BRANCH_SHARE = 0.75;
const ALIKE_DEVICE_SHARE = 2 / 3;

export const outlineOf = (site: Site): Required<Outline> => ({
  devices: devicesOf(site)
    .map(({ id }) => id)
    .sort(),
  branches: [...new Set(site.network.branches.map(({ from, to }) => [from, to].sort().join('-')))].sort(),
});

/** A day file shows the devices, but not the network. */
export const outlineIn = ({ periods }: OutboxFile): Outline => ({ devices: Object.keys(periods[0]?.devices ?? {}) });

function overlapOf(one: string[], other: string[]): { shared: number; fewer: number; more: number } {
  const known = new Set(one);
  const lengths = [one.length, other.length];
  return {
    shared: other.filter((id) => known.has(id)).length,
    fewer: Math.min(...lengths),
    more: Math.max(...lengths),
  };
}

/** Whether two outlines are of one feeder, give or take a light edit. Two feeders may well share a name and an id. */
export function isAlike(ours: Required<Outline>, theirs: Outline): boolean {
  const { shared, fewer, more } = overlapOf(ours.devices, theirs.devices);
  if (theirs.branches) {
    const branches = overlapOf(ours.branches, theirs.branches);
    const isNetworkAlike = branches.shared >= Math.min(ALIKE_BRANCH_SHARE * branches.more, branches.more - 1);
    return isNetworkAlike && fewer - shared <= Math.max(1, (1 - ALIKE_DEVICE_SHARE) * fewer);
  }
  const isOneEdit = more - shared <= 1 && (shared > 0 || fewer === 0);
  return isOneEdit || (shared >= ALIKE_DEVICE_SHARE * fewer && shared >= more / 2);
}

/** The name of the site whose outbox this is, where that is not `site`. */
export function strangerIn(outbox: string, site: Site): string | undefined {
  const { owner } = readMark(outbox, 'outbox');
  const file = owner?.outline ? undefined : newestOutboxFile(outbox);
  const [name, outline] = [owner?.site ?? file?.site, owner?.outline ?? (file && outlineIn(file))];
  return name === site.name && (!outline || isAlike(outlineOf(site), outline)) ? undefined : name;
}
