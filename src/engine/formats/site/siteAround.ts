import { parseSite } from '../../site/parse.ts';
import { SITE_FORMAT, type Bus, type Network } from '../../site/schema.ts';
import type { ImportedNetwork, ImportedPlant } from '../network/draft.ts';
import { Notes } from '../network/notes.ts';
import type { ReadSite } from './readSite.ts';

export interface SiteBasics {
  name: string;
  timeZone: string;
  currency: string;
  /** Turns the file's PV and wind plants from fixed generation into generators that follow a profile. */
  withRenewables?: boolean;
}

const PRICE = 0.5;
/** The band of EN 50160. */
const VOLTAGE_LIMITS_PU = [0.9, 1.1];
const TIE_LINE_MARGIN = 1.5;

const totalOf = (values: number[]): number => values.reduce((sum, value) => sum + Math.max(0, value), 0);
const withMargin = (kw: number): number => Number((TIE_LINE_MARGIN * kw).toPrecision(2));

function withoutFixedOutput(network: Network, renewables: ImportedPlant[]): Network {
  const plantsByBus = Map.groupBy(renewables, ({ bus }) => bus);
  const buses = network.buses.map((bus): Bus => {
    const plants = plantsByBus.get(bus.id);
    if (!plants) return bus;
    const rest = (total = 0, field: 'fixedKw' | 'fixedKvar'): number | undefined =>
      Number(plants.reduce((left, plant) => left - plant[field], total).toFixed(6)) || undefined;
    return {
      ...bus,
      generationKw: rest(bus.generationKw, 'fixedKw'),
      generationKvar: rest(bus.generationKvar, 'fixedKvar'),
    };
  });
  return { ...network, buses };
}

/** A site with an imported network and workable settings for all that a network file does not say, each one noted. */
export function siteAround(imported: ImportedNetwork, { withRenewables, ...basics }: SiteBasics): ReadSite {
  const plants = withRenewables ? imported.renewables : [];
  const network = withoutFixedOutput(imported.network, plants);
  const generators = plants.map(({ id, bus, kind, ratedKw }) => ({
    id,
    bus,
    kind,
    ratedKw: Number(ratedKw.toPrecision(12)),
  }));
  const drawnKw = totalOf([
    ...network.buses.flatMap((bus) => [bus.loadKw, bus.shuntKw ?? 0, -(bus.generationKw ?? 0)]),
    ...network.branches.map((branch) => branch.noLoadKw ?? 0),
  ]);
  const fedKw = totalOf([
    ...network.buses.flatMap((bus) => [-bus.loadKw, bus.generationKw ?? 0]),
    ...plants.map(({ ratedKw }) => ratedKw),
  ]);
  const grid = {
    maxImportKw: withMargin(drawnKw),
    maxExportKw: withMargin(fedKw),
    voltagePu: imported.sourcePu,
    feedIn: 'fixed',
  };
  const [minPu, maxPu] = imported.voltageLimitsPu ?? VOLTAGE_LIMITS_PU;

  const notes = new Notes();
  notes.assumed(`The time zone is ${basics.timeZone}`, `时区为 ${basics.timeZone}`);
  notes.assumed(`A flat tariff of ${PRICE} ${basics.currency}/kWh`, `单一电价 ${PRICE} ${basics.currency}/kWh`);
  notes.assumed(`Voltage limits of ${minPu} and ${maxPu} pu`, `电压限值为 ${minPu} 和 ${maxPu} pu`);
  notes.assumed(
    `The grid connection imports up to ${grid.maxImportKw} kW and exports up to ${grid.maxExportKw} kW`,
    `并网点的购电上限为 ${grid.maxImportKw} kW，上网上限为 ${grid.maxExportKw} kW`,
  );
  for (const { id } of plants)
    notes.assumed('PV and wind plants are devices that cost nothing to run', '光伏和风电已转为运行成本为零的设备', id);

  const tariff = [{ from: '00:00', price: PRICE }];
  const site = { format: SITE_FORMAT, ...basics, voltageLimitsPu: [minPu, maxPu], tariff, grid, generators, network };
  return { site: parseSite(site, 'powerFlow'), notes: [...imported.notes, ...notes.all()] };
}
