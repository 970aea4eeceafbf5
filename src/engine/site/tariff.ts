import type { Band, Site } from './schema.ts';

/** The fields of a band that a profile column of the same name overrides. */
export const PRICE_COLUMNS = ['price', 'exportPrice'] as const;
export type PriceColumn = (typeof PRICE_COLUMNS)[number];

/** In the order of `Date.getUTCDay`. */
const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const;

/** The bands of a local day, `YYYY-MM-DD`: those of the first calendar entry that fits it, or else the tariff's. */
export function bandsOn({ tariff, tariffCalendar = [] }: Site, day: string): Band[] {
  const [month, weekday] = [Number(day.slice(5, 7)), WEEKDAYS[new Date(day).getUTCDay()]];
  const entry = tariffCalendar.find(
    ({ months, days, dates }) =>
      (months?.includes(month) ?? true) && (days?.includes(weekday) ?? true) && (dates?.includes(day) ?? true),
  );
  return entry?.bands ?? tariff;
}

/** One period's prices. `exportPricePerKwh` is as offered, and is left out where it is the grid's own. */
export interface Prices {
  pricePerKwh: number;
  exportPricePerKwh?: number;
}

/** What an exported kWh earns. The verifier has its own reading of this rule. */
export function earnedPerKwh({ exportPrice, feedIn }: Site['grid'], prices: Prices): number {
  const offered = prices.exportPricePerKwh ?? exportPrice;
  return feedIn === 'fixed' ? offered : Math.min(offered, prices.pricePerKwh);
}
