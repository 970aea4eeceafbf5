import { literal, text, type Text } from '../common/text.ts';
import type { Path } from './fault.ts';
import type { Band, Site } from './schema.ts';

export type TariffEntry = NonNullable<Site['tariffCalendar']>[number];

/** The fields of a band that a profile column of the same name overrides. */
export const PRICE_COLUMNS = ['price', 'exportPrice'] as const;
export type PriceColumn = (typeof PRICE_COLUMNS)[number];

export const MONTHS = Array.from({ length: 12 }, (_, index) => index + 1);
export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;

export const monthAndWeekdayOf = (day: string): [number, (typeof WEEKDAYS)[number]] => [
  Number(day.slice(5, 7)),
  WEEKDAYS[(new Date(day).getUTCDay() + 6) % 7],
];

/** The index of the first calendar entry that fits a local day, `YYYY-MM-DD`, or −1. */
export function entryIndexOn(tariffCalendar: Omit<TariffEntry, 'bands'>[], day: string): number {
  const [month, weekday] = monthAndWeekdayOf(day);
  return tariffCalendar.findIndex(
    ({ months, days, dates }) =>
      (months?.includes(month) ?? true) && (days?.includes(weekday) ?? true) && (dates?.includes(day) ?? true),
  );
}

/** The bands of a local day: those of its calendar entry, or else the tariff's. */
export const bandsOn = ({ tariff, tariffCalendar = [] }: Site, day: string): Band[] =>
  tariffCalendar[entryIndexOn(tariffCalendar, day)]?.bands ?? tariff;

/** What to call the calendar entry in force on a day, if one is. */
export function entryNameOn({ tariffCalendar = [] }: Site, day: string): Text | undefined {
  const index = entryIndexOn(tariffCalendar, day);
  return index < 0 ? undefined : entryName(tariffCalendar[index], index);
}

export const entryName = ({ name }: Pick<TariffEntry, 'name'>, index: number): Text =>
  name?.trim() ? literal(name) : text(`Entry ${index + 1}`, `第 ${index + 1} 条`);

/** The tariff and each calendar entry's, with their places in the site. */
export const tariffsOf = ({ tariff, tariffCalendar = [] }: Site): { path: Path; bands: Band[] }[] => [
  { path: ['tariff'], bands: tariff },
  ...tariffCalendar.map(({ bands }, index) => ({ path: ['tariffCalendar', index, 'bands'], bands })),
];

export const allBandsOf = (site: Site): Band[] => tariffsOf(site).flatMap(({ bands }) => bands);

/** One period's prices. `exportPricePerKwh` is as offered, and is left out where it is the grid's own. */
export interface Prices {
  pricePerKwh: number;
  exportPricePerKwh?: number;
}

export const offeredPerKwh = (grid: Site['grid'], prices: Prices): number =>
  prices.exportPricePerKwh ?? grid.exportPrice;

/** Whether a table or chart needs the export price: it is given by period, negative, or paid above the import price. */
export const showsExportPrice = (grid: Site['grid'], periods: readonly Prices[]): boolean =>
  periods.some(
    (prices) =>
      prices.exportPricePerKwh !== undefined ||
      (grid.maxExportKw > 0 && (grid.exportPrice < 0 || earnedPerKwh(grid, prices) > Math.max(0, prices.pricePerKwh))),
  );

/** What an exported kWh earns. The verifier has its own reading of this rule. */
export function earnedPerKwh(grid: Site['grid'], prices: Prices): number {
  const offered = offeredPerKwh(grid, prices);
  return grid.feedIn === 'fixed' ? offered : Math.min(offered, prices.pricePerKwh);
}
