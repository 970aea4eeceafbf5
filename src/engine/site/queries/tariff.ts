import { text } from '../../common/text.ts';
import type { Site } from '../schema.ts';
import { isWithin, nearestFirst, unlessUsual, type FieldQuery, type Range } from './query.ts';

/** A kilowatt-hour costs some tenths of each of these. In any other currency, bands are only compared with each other. */
const KNOWN_CURRENCIES = ['CNY', 'EUR', 'USD', 'GBP', 'CHF', 'CAD', 'AUD', 'NZD', 'SGD'];
const USUAL_PRICE: Range = [0.01, 6];
/** Peak and valley prices are seldom a tenth of this apart. */
const WIDEST_RATIO = 40;

/** For each band, its query if it has one. */
export function tariffQueries({ tariff, currency }: Site): FieldQuery[][] {
  const [least, most] = KNOWN_CURRENCIES.includes(currency) ? USUAL_PRICE : [0, Infinity];
  const sound = tariff
    .map(({ price }) => Math.abs(price))
    .filter((price) => price > 0 && isWithin(price, [least, most]))
    .sort((a, b) => a - b);
  const middle = sound.at((sound.length - 1) >> 1);
  const usual: Range = middle ? [middle / WIDEST_RATIO, Math.min(most, middle * WIDEST_RATIO)] : [least, most];
  const typical = middle ?? (currency === 'CNY' ? 0.6 : 0.15);
  const why = middle
    ? text('far from the prices of the other bands', '与其他时段的电价相差悬殊')
    : text('far from any usual price of a kilowatt-hour', '与常见电价相差悬殊');
  return tariff.map(({ price }, index) =>
    unlessUsual(['tariff', index, 'price'], price, {
      unit: `${currency}/kWh`,
      usual: price < 0 ? [-usual[1], 0] : usual,
      slips: nearestFirst([price / 100, price / 1000, price * 100, price * 1000], typical),
      why,
    }),
  );
}
