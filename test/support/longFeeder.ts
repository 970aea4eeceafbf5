import { channelsOf } from '../../src/engine/measurements/channels.ts';
import { twoBuses } from './problems.ts';

/** A feeder of short laterals with at least `count` meters, and a point for each, from 4001H. */
export function feederWithPoints(count: number) {
  const ids = Array.from({ length: Math.ceil(count / 7) }, (_, index) => index + 2);
  const site = twoBuses({
    name: 'Long feeder',
    network: {
      source: 1,
      buses: [{ id: 1, kv: 10 }, ...ids.map((id) => ({ id, kv: 10, loadKw: 2 }))],
      branches: ids.map((id) => ({ from: id % 20 === 2 ? 1 : id - 1, to: id, rOhm: 0.05, xOhm: 0.05 })),
    },
  });
  const points = channelsOf(site)
    .filter(({ isBasic }) => !isBasic)
    .slice(0, count)
    .map(({ label }, index) => ({ channel: label, address: 0x4001 + index, scale: 1, offset: 0 }));
  return { site, points };
}
