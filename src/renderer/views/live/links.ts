import type { LiveStatus } from '../../../main/service/live/status.ts';

export type ShownLink = LiveStatus['links'][number];

export const isFaulty = ({ state, faults }: ShownLink): boolean =>
  state === 'down' || state === 'partial' || faults.length > 0;

/** In the order of that protocol's settings. */
export const linksOf = ({ links }: LiveStatus, protocol: ShownLink['protocol']): ShownLink[] =>
  links.filter((link) => link.protocol === protocol);
