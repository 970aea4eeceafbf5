import type { Bus, Generator, Site } from './schema.ts';

/** The disc that holds a generator's (P, Q): its centre on the Q axis, and its radius. */
export function capabilityOf(generator: Generator): { centreKvar: number; radiusKva: number } {
  if (!generator.dfig) return { centreKvar: 0, radiusKva: generator.ratedKva ?? generator.ratedKw };
  const { statorVoltageV, statorReactanceOhm, magnetisingReactanceOhm, maxRotorCurrentA } = generator.dfig;
  const statorKvaPerVolt = (3 * statorVoltageV) / statorReactanceOhm / 1000;
  return {
    centreKvar: -statorKvaPerVolt * statorVoltageV,
    radiusKva: statorKvaPerVolt * magnetisingReactanceOhm * maxRotorCurrentA,
  };
}

export const loadColumnOf = (bus: Bus): string => bus.profile ?? 'load';

/** Undefined for a dispatchable unit that names no column: its whole rating is always available. */
export const generatorColumnOf = ({ kind, profile }: Generator): string | undefined =>
  profile ?? (kind === 'dispatchable' ? undefined : kind);

export interface SiteColumn {
  name: string;
  kind: 'load' | 'pv' | 'wind' | 'dispatchable';
  /** The nominal load or rating that the column scales. */
  nominalKw: number;
}

/** The profile columns that a site needs. */
export function columnsOf(site: Site): SiteColumn[] {
  const columns = new Map<string, SiteColumn>();
  const add = (name: string, kind: SiteColumn['kind'], kw: number): void => {
    const column = columns.get(name) ?? { name, kind, nominalKw: 0 };
    column.nominalKw += kw;
    columns.set(name, column);
  };
  for (const bus of site.network.buses) if (bus.loadKw || bus.loadKvar) add(loadColumnOf(bus), 'load', bus.loadKw);
  for (const generator of site.generators) {
    const name = generatorColumnOf(generator);
    if (name) add(name, generator.kind, generator.ratedKw);
  }
  return [...columns.values()];
}
