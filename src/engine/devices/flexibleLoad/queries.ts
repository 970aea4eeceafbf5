import { text } from '../../common/text.ts';
import type { Path } from '../../site/fault.ts';
import { priceQueries, shownIn, unlessUsual, type FieldQuery, type SiteScale } from '../../site/queries/query.ts';
import type { FlexibleLoad } from './schema.ts';

export function flexibleLoadQueries(load: FlexibleLoad, at: Path, scale: SiteScale): FieldQuery[] {
  const busKw = scale.loadKwAt(load.bus);
  const drawn = shownIn('kW', busKw);
  return [
    ...unlessUsual([...at, 'maxKw'], busKw > 0 ? load.maxKw : undefined, {
      unit: 'kW',
      usual: [busKw / 500, 20 * busKw],
      slips: [1000 * load.maxKw, load.maxKw / 1000],
      why: text(`out of scale with the load of ${drawn} at its bus`, `与所在节点的负荷 ${drawn} 相差悬殊`),
    }),
    // Lost load can be worth tens of times the tariff.
    ...priceQueries([...at, 'compensationPerKwh'], load.compensationPerKwh, scale, { times: 50, typical: 1.5 }),
  ];
}
