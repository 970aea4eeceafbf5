import { halfWidth } from './characters.ts';

const LAST_ADDRESS = 0xff_ffff;

/** An IEC 104 information object address as people write it: `16385`, `4001H` or `0x4001`. */
export function objectAddressOf(typed: string): number | undefined {
  const [, decimal, prefixed, suffixed] = /^(?:(\d+)|0x([\da-f]+)|([\da-f]+)h)$/i.exec(halfWidth(typed).trim()) ?? [];
  const address = decimal ? Number(decimal) : parseInt(prefixed ?? suffixed, 16);
  return address <= LAST_ADDRESS ? address : undefined;
}

/** `16385 (4001H)`, since point lists use either. */
export const shownAddress = (address: number): string =>
  `${address} (${address.toString(16).toUpperCase().padStart(4, '0')}H)`;
