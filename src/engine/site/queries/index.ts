import { sum } from '../../common/numbers.ts';
import { text, type Text } from '../../common/text.ts';
import { DEVICE_LISTS, devicesIn } from '../../devices/index.ts';
import { placeOf } from '../fault.ts';
import type { Site } from '../schema.ts';
import { branchQueries, busQueries } from './network.ts';
import type { FieldQuery, SiteScale } from './query.ts';
import { settingQueries } from './settings.ts';
import { demandPriceQueries, exportPriceQueries, tariffQueries } from './tariff.ts';
import { calendarQueries } from './tariffCalendar.ts';

export interface SiteQuery extends FieldQuery {
  /** The field's place in a site file and the question, for where there is no form to show it in. */
  note: Text;
}

/** A whole column in the wrong unit must not crowd out the other questions. */
const MOST_PER_FIELD = 10;

/** The values of a site that are legal but probably slips. The site need only fit its schema. */
export function queriesOfSite(site: Site): SiteQuery[] {
  const { queries: ofBuses, meant: buses } = busQueries(site.network);
  const { queries: ofTariff, dearestPerKwh } = tariffQueries(site);
  const loadsKw = new Map(buses.map(({ id, loadKw }) => [id, loadKw]));
  const loadKw = sum(buses.map((bus) => Math.max(0, bus.loadKw)));
  const scale: SiteScale = {
    loadKw,
    sizeKw: Math.max(loadKw, Math.min(site.grid.maxExportKw, 100 * loadKw)),
    loadKwAt: (bus) => loadsKw.get(bus) ?? 0,
    pricePerKwh: dearestPerKwh,
    currency: site.currency,
  };
  const all = [
    ...settingQueries(site, scale),
    ...ofTariff,
    ...exportPriceQueries(site, scale),
    ...demandPriceQueries(site, scale),
    ...calendarQueries(site),
    ...ofBuses,
    ...branchQueries(site.network, buses),
    ...DEVICE_LISTS.flatMap((list) =>
      devicesIn(site, list).flatMap((device, index) => device.queries?.([list, index], scale) ?? []),
    ),
  ];
  const byField = Map.groupBy(all, ({ path }) => path.filter((key) => typeof key === 'string').join());
  return [...byField.values()]
    .flatMap((queries) => queries.slice(0, MOST_PER_FIELD))
    .map((query) => ({ ...query, note: noteOf(site, query) }));
}

function noteOf(site: Site, { path, question, likely }: FieldQuery): Text {
  const place = placeOf(site, path);
  const fraction = likely?.shown.endsWith('%')
    ? text(` A site file has that as ${likely.value}.`, `站点文件中写作 ${likely.value}。`)
    : text('', '');
  return text(`${place.en}: ${question.en}${fraction.en}`, `${place.zh}：${question.zh}${fraction.zh}`);
}
