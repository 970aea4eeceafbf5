import type { Place } from '../alarms/condition.ts';
import { channelsOf, findChannel } from '../measurements/channels.ts';
import type { Channel } from '../measurements/measurement.ts';
import type { Site } from '../site/schema.ts';

/** Where a meter is. A profile column is of no one place. */
export function placeOfChannel({ network }: Site, { quantity, name }: Channel): Place | undefined {
  switch (quantity) {
    case 'profile':
      return undefined;
    case 'gridKw':
    case 'gridKvar':
    case 'tap':
      return { bus: network.source };
    case 'voltage':
    case 'loadKw':
    case 'loadKvar':
      return { bus: Number(name) };
    case 'flowKw':
    case 'flowKvar':
    case 'amps':
    case 'closed':
      return { branch: name };
    case 'kw':
    case 'kvar':
    case 'on':
    case 'soc':
      return { device: name };
  }
}

export function placeOfLabel(site: Site, label: string): Place | undefined {
  const channel = findChannel(channelsOf(site), label);
  return channel && placeOfChannel(site, channel);
}
