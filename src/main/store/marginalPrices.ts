import { isDeepStrictEqual } from 'node:util';
import type { MarginalPrices } from '../../engine/dispatch/schedule.ts';
import { pack, unpack } from './sql.ts';

/** Prices have six decimals. */
const MILLIONTHS = 1e6;

type Table = number[][];
type Stored = MarginalPrices & { isInSteps?: true };

/** What the neighbouring bus and the period before lead one to expect. It is nearly right, so the steps are small. */
const expected = (table: Table, t: number, bus: number): number =>
  (table[t][bus - 1] ?? 0) + (table[t - 1]?.[bus] ?? 0) - (table[t - 1]?.[bus - 1] ?? 0);

function toSteps(prices: Table): Table {
  const whole = prices.map((row) => row.map((price) => Math.round(price * MILLIONTHS)));
  return whole.map((row, t) => row.map((price, bus) => price - expected(whole, t, bus)));
}

function fromSteps(steps: Table): Table {
  const whole = steps.map((): number[] => []);
  steps.forEach((row, t) => row.forEach((step, bus) => whole[t].push(step + expected(whole, t, bus))));
  return whole.map((row) => row.map((price) => price / MILLIONTHS));
}

/** In steps, unless those would not give every price back exactly. */
export function packPrices(prices: MarginalPrices): Buffer {
  const tables = [prices.perKwh, prices.perKvarh].map((table) => table.map((row) => row.map((price) => price + 0)));
  const [perKwh, perKvarh] = tables.map(toSteps);
  const isExact = isDeepStrictEqual([perKwh, perKvarh].map(fromSteps), tables);
  return pack(isExact ? ({ ...prices, perKwh, perKvarh, isInSteps: true } satisfies Stored) : prices);
}

export function unpackPrices(blob: Uint8Array): MarginalPrices {
  const { isInSteps, ...prices } = unpack(blob) as Stored;
  return isInSteps ? { ...prices, perKwh: fromSteps(prices.perKwh), perKvarh: fromSteps(prices.perKvarh) } : prices;
}
