import { text, type Text } from '../../common/text.ts';
import type { Path } from '../fault.ts';

/** A value that is legal, but more likely a slip of unit or scale. It never stands in the way of saving. */
export interface FieldQuery {
  path: Path;
  question: Text;
  /** What was probably meant: as the site stores it, and as the question words it. */
  likely?: { value: number; shown: string };
}

/** What a device's figures are judged against. */
export interface SiteScale {
  loadKw: number;
  /** The load, or the export limit if that is more. */
  sizeKw: number;
  loadKwAt: (bus: number) => number;
  /** The dearest band of the tariff and its calendar, or 0. */
  pricePerKwh: number;
  currency: string;
}

export type Range = readonly [min: number, max: number];

interface Expectation {
  /** A value in `%` is stored as a fraction. */
  unit: string;
  usual: Range;
  /** What may have been meant. The first that lies in `likely`, or else in `usual`, is offered. */
  slips: number[];
  likely?: Range;
  /** Ends the sentence "0.95% is …". */
  why: Text;
}

const tidy = (value: number): number => Number(value.toPrecision(10));

export const isWithin = (value: number, [min, max]: Range): boolean => min <= tidy(value) && tidy(value) <= max;

export function shownIn(unit: string, value: number): string {
  const brief = (figure: number): number => Number(figure.toPrecision(7));
  return unit === '%' ? `${brief(100 * value)}%` : `${brief(value)} ${unit}`.trim();
}

/** One query or none. Zero and an empty field are never slips of scale. */
export function unlessUsual(path: Path, value: number | undefined, expectation: Expectation): FieldQuery[] {
  const { unit, usual, slips, likely = usual, why } = expectation;
  if (!value || isWithin(value, usual)) return [];
  const meant = slips.map(tidy).find((slip) => isWithin(slip, likely));
  const [typed, shown] = [value, meant ?? value].map((one) => shownIn(unit, one));
  const ask =
    meant === undefined ? text('Is it right?', '是否无误？') : text(`Did you mean ${shown}?`, `是否应为 ${shown}？`);
  const question = text(`${typed} is ${why.en}. ${ask.en}`, `${typed} ${why.zh}。${ask.zh}`);
  return [{ path, question, ...(meant !== undefined && { likely: { value: meant, shown } }) }];
}

/** The value to judge other fields by, so that one slip raises one question. */
export const meantBy = ([query]: FieldQuery[], value: number): number => query?.likely?.value ?? value;

/** Below this a rating may be in MW, if the feeder could take a thousand times as much. */
const SMALL_KW = 5;

/** A device's rating, typed in MW or in W. */
export function ratingQueries(path: Path, value: number, unit: string, { loadKw, sizeKw }: SiteScale): FieldQuery[] {
  if (!loadKw) return [];
  const [least, most] = [Math.min(SMALL_KW, (3 * sizeKw) / 1000), 30 * sizeKw];
  const load = shownIn('kW', Math.round(loadKw));
  return unlessUsual(path, value, {
    unit,
    usual: value < 0 ? [-most, -least] : [least, most],
    slips: [value * 1000, value / 1000],
    why: text(`out of scale with the feeder's load of ${load}`, `与馈线负荷 ${load} 相差悬殊`),
  });
}

/** An inverter's kVA, against the kW that it carries. */
export const inverterQueries = (path: Path, kva: number | undefined, kw: number): FieldQuery[] =>
  unlessUsual(path, kva, {
    unit: 'kVA',
    usual: [0.3 * kw, 5 * kw],
    slips: [1000, 0.001, 10, 0.1].map((factor) => factor * (kva ?? 0)),
    why: text(`far from the rated power of ${shownIn('kW', kw)}`, `与额定功率 ${shownIn('kW', kw)} 相差悬殊`),
  });

/** A price typed in cents or per MWh. It may be up to `times` the dearest tariff, and is often `typical` times that. */
export function priceQueries(
  path: Path,
  value: number,
  { pricePerKwh, currency }: SiteScale,
  { times, typical }: { times: number; typical: number },
): FieldQuery[] {
  if (!pricePerKwh) return [];
  const unit = `${currency}/kWh`;
  const tariff = shownIn(unit, pricePerKwh);
  return unlessUsual(path, value, {
    unit,
    usual: [-times * pricePerKwh, times * pricePerKwh],
    slips: nearestFirst([value / 100, value / 1000], typical * pricePerKwh),
    why: text(`far above the dearest tariff, ${tariff}`, `远高于最高电价 ${tariff}`),
  });
}

export function nearestFirst(values: number[], typical: number): number[] {
  const distance = (value: number): number => Math.abs(Math.log(Math.abs(value) / typical));
  return values.toSorted((a, b) => distance(a) - distance(b));
}
