import { searchKey } from '../../../engine/common/typed/characters.ts';
import type { Device } from '../../../engine/devices/kind.ts';
import type { Selection } from './marks.ts';
import type { Layout } from './layout.ts';

interface Place extends Selection {
  /** A bus's number or a device's id. */
  key: string;
  /** A bus's name. */
  detail: string;
}

/** The buses and devices whose number, id or name holds the text: whole matches first, then those that start with it. */
export function findPlaces(query: string, { nodes }: Layout, devices: Device[]): Place[] {
  const wanted = searchKey(query).replace(/^(bus|节点)\s*(?=-?\d+$)/, '');
  if (!wanted) return [];
  const places: Place[] = [
    ...nodes.map(({ bus }) => ({ busId: bus.id, key: String(bus.id), detail: bus.name ?? '' })),
    ...devices.map(({ id, bus }) => ({ busId: bus, deviceId: id, key: id, detail: '' })),
  ];
  const rankOf = (name: string): number =>
    [name === wanted, name.startsWith(wanted), name.includes(wanted), true].indexOf(true);
  return places
    .map((place) => ({ place, rank: Math.min(rankOf(searchKey(place.key)), rankOf(searchKey(place.detail))) }))
    .filter(({ rank }) => rank < 3)
    .sort((a, b) => a.rank - b.rank)
    .map(({ place }) => place);
}
