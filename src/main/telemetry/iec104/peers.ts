import { BlockList, isIP } from 'node:net';

/** A wider range than this lets in so much that it is no list of peers. */
const SHORTEST_PREFIX = 8;

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** An IP address, or a range such as `192.0.2.0/28`. Never a name, which whoever runs the name service could move. */
export function isPeer(peer: string): boolean {
  const [, address = '', prefix] = /^([^/%]+)(?:\/(\d+))?$/.exec(peer) ?? [];
  const bits = isIP(address) === 6 ? 128 : 32;
  return isIP(address) > 0 && (!prefix || (Number(prefix) >= SHORTEST_PREFIX && Number(prefix) <= bits));
}

/** An IPv4 peer matches also where it shows as `::ffff:192.0.2.1`. */
export function peerFilter(peers: string[]): (address: string) => boolean {
  const list = new BlockList();
  for (const [address, prefix] of peers.map((peer) => peer.split('/')))
    if (prefix) list.addSubnet(address, Number(prefix), familyOf(address));
    else list.addAddress(address, familyOf(address));
  return (address) => isIP(address) > 0 && list.check(address, familyOf(address));
}

export const isLoopback = peerFilter(['127.0.0.0/8', '::1']);
