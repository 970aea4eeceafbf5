import { text } from '../../common/text.ts';
import type { Path } from '../fault.ts';
import type { Band, Site } from '../schema.ts';
import { tariffsOf } from '../tariff.ts';
import {
  isWithin,
  meantBy,
  nearestFirst,
  priceQueries,
  shownIn,
  unlessUsual,
  type FieldQuery,
  type Range,
  type SiteScale,
} from './query.ts';

/** A kilowatt-hour costs some tenths of each of these. In any other currency, bands are only compared with each other. */
const KNOWN_CURRENCIES = ['CNY', 'EUR', 'USD', 'GBP', 'CHF', 'CAD', 'AUD', 'NZD', 'SGD'];
const USUAL_PRICE: Range = [0.01, 6];
/** Peak and valley prices are seldom a tenth of this apart. */
const WIDEST_RATIO = 40;

const placedBandsOf = (site: Site): (Band & { at: Path })[] =>
  tariffsOf(site).flatMap(({ path, bands }) => bands.map((band, index) => ({ ...band, at: [...path, index] })));

/** The bands of the tariff and its calendar are judged together. `dearestPerKwh` is with their slips put right. */
export function tariffQueries(site: Site): { queries: FieldQuery[]; dearestPerKwh: number } {
  const { currency } = site;
  const bands = placedBandsOf(site);
  const [least, most] = KNOWN_CURRENCIES.includes(currency) ? USUAL_PRICE : [0, Infinity];
  const sound = bands
    .map(({ price }) => Math.abs(price))
    .filter((price) => price > 0 && isWithin(price, [least, most]))
    .sort((a, b) => a - b);
  const middle = sound.at((sound.length - 1) >> 1);
  const usual: Range = middle ? [middle / WIDEST_RATIO, Math.min(most, middle * WIDEST_RATIO)] : [least, most];
  const typical = middle ?? (currency === 'CNY' ? 0.6 : 0.15);
  const why = middle
    ? text('far from the prices of the other bands', '与其他时段的电价相差悬殊')
    : text('far from any usual price of a kilowatt-hour', '与常见电价相差悬殊');
  const byBand = bands.map(({ price, at }) =>
    unlessUsual([...at, 'price'], price, {
      unit: `${currency}/kWh`,
      usual: price < 0 ? [-usual[1], 0] : usual,
      slips: nearestFirst([price / 100, price / 1000, price * 100, price * 1000], typical),
      why,
    }),
  );
  const meant = bands.map(({ price }, index) => Math.abs(meantBy(byBand[index], price)));
  return { queries: byBand.flat(), dearestPerKwh: meant.reduce((a, b) => Math.max(a, b)) };
}

export const exportPriceQueries = (site: Site, scale: SiteScale): FieldQuery[] =>
  [{ ...site.grid, at: ['grid'] }, ...placedBandsOf(site)].flatMap(({ exportPrice = 0, at }) =>
    priceQueries([...at, 'exportPrice'], exportPrice, scale, { times: 8, typical: 0.6 }),
  );

/** A month's kW costs about as much as 50 kWh. The range also takes in a charge by the day or by the year. */
export function demandPriceQueries({ grid }: Site, { pricePerKwh, currency }: SiteScale): FieldQuery[] {
  if (!grid.demandCharge || !pricePerKwh) return [];
  const { pricePerKw } = grid.demandCharge;
  const tariff = shownIn(`${currency}/kWh`, pricePerKwh);
  return unlessUsual(['grid', 'demandCharge', 'pricePerKw'], pricePerKw, {
    unit: `${currency}/kW`,
    usual: [0.2 * pricePerKwh, 2000 * pricePerKwh],
    slips: nearestFirst([pricePerKw / 100, pricePerKw / 1000, pricePerKw * 1000], 50 * pricePerKwh),
    why: text(`out of scale with the dearest tariff, ${tariff}`, `与最高电价 ${tariff} 相差悬殊`),
  });
}
