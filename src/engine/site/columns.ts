import { devicesOf } from '../devices/index.ts';
import type { SiteColumn } from '../devices/kind.ts';
import { loadColumnOf } from '../network/topology.ts';
import type { Site } from './schema.ts';
import { PRICE_COLUMNS, type PriceColumn } from './tariff.ts';

/** The profile columns that a site needs. */
export function columnsOf(site: Site): SiteColumn[] {
  const columns = new Map<string, SiteColumn>();
  const add = (name: string, kind: SiteColumn['kind'], kw: number): void => {
    const column = columns.get(name) ?? { name, kind, nominalKw: 0 };
    column.nominalKw += kw;
    columns.set(name, column);
  };
  for (const bus of site.network.buses) if (bus.loadKw || bus.loadKvar) add(loadColumnOf(bus), 'load', bus.loadKw);
  for (const { column } of devicesOf(site)) if (column) add(column.name, column.kind, column.nominalKw);
  return [...columns.values()];
}

/** The columns that hold prices. A site may have given the name `exportPrice` to the profile of a bus or a device. */
export function priceColumnsOf(site: Site): PriceColumn[] {
  const own = columnsOf(site);
  return PRICE_COLUMNS.filter((price) => !own.some(({ name }) => name === price));
}
