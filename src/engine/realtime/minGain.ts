import { sum } from '../common/numbers.ts';
import type { Horizon } from '../dispatch/problem.ts';
import { columnsOf } from '../site/columns.ts';
import type { Site } from '../site/schema.ts';

/** Of the price of a day's energy at the site's size. Turnover would not do: it is next to nothing on a windy day. */
const USUAL_GAIN_SHARE = 0.0005;
/** Less would be shown as no gain at all. */
const LEAST_GAIN = 0.01;

/** The least saving for which a correction is proposed. A site's size is the larger of its load and its generation. */
export function minGainOf(site: Site, { pricePerKwh }: Horizon): number {
  const columns = columnsOf(site);
  const sizeKw = (isLoad: boolean): number =>
    sum(columns.map(({ kind, nominalKw }) => ((kind === 'load') === isLoad ? Math.abs(nominalKw) : 0)));
  const meanPerKwh = sum(pricePerKwh.map(Math.abs)) / pricePerKwh.length;
  const usual = USUAL_GAIN_SHARE * Math.max(sizeKw(true), sizeKw(false)) * 24 * meanPerKwh;
  return Math.max(LEAST_GAIN, site.minCorrectionGain ?? usual);
}
