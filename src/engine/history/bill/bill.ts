import { COST_TERMS } from '../../common/costNames.ts';
import { sum } from '../../common/numbers.ts';
import { monthOf } from '../../common/time.ts';
import type { CostTerms, ViolationKind } from '../../dispatch/schedule.ts';

const BASES = ['measured', 'estimated', 'planned', 'synthetic'] as const;

/**
 * What a billed quarter-hour rests on: a power flow at the `measured` load and weather, a state `estimated` from the
 * feeder's meters, a forecast for some or all of it (`planned`), or the example's `synthetic` actuals.
 */
export type Basis = (typeof BASES)[number];

export const COVERAGES = [...BASES, 'nothing', 'toCome'] as const;
export type Coverage = (typeof COVERAGES)[number];

export const SIDES = ['actual', 'noDispatch'] as const;
export type BothSides<Value> = Record<(typeof SIDES)[number], Value>;

export const onBothSides = <Value>(valueOf: (side: keyof BothSides<Value>) => Value): BothSides<Value> => ({
  actual: valueOf('actual'),
  noDispatch: valueOf('noDispatch'),
});

export const ENERGIES = ['boughtKwh', 'exportedKwh', 'storedKwh', 'shiftableKwh'] as const;

/** `storedKwh` is what the stores gained, and `shiftableKwh` what the devices that only draw were given. */
export interface Side extends Record<(typeof ENERGIES)[number], number> {
  terms: Required<CostTerms>;
  cost: number;
}

/** The highest mean import of a quarter-hour. It is `measured` only by the grid connection's own meter. */
export interface Peak {
  kw: number;
  /** Null for one that the site has `stated`, and where there was `none`. */
  timeMs: number | null;
  basis: Basis | 'stated' | 'none';
  /** The month's demand charge at this peak. */
  charge: number;
}

/** Days in one currency, both ends included. */
export interface BillRow extends BothSides<Side> {
  fromDay: string;
  toDay: string;
  currency: string;
  hours: Record<Coverage, number>;
  /** Billed hours of days with no approved plan. */
  unplannedHours: number;
  /** Some of it rests on invented data. */
  isSynthetic: boolean;
  /** The month's, at the end of `toDay`. Null over several months, and before the month has one. */
  peaks: BothSides<Peak> | null;
  /** The worth of what the stores and the shiftable loads were given, beyond what they get with no dispatch. */
  energyCredit: number;
  /** `noDispatch.cost` − `actual.cost` + `energyCredit` */
  saving: number;
  /** With no dispatch: the hours outside a limit, which limits, and the hours with no power flow. */
  brokenHours: number;
  brokenLimits: ViolationKind[];
  collapsedHours: number;
}

export interface Bill {
  fromDay: string;
  toDay: string;
  /** Nothing after it is billed. */
  untilMs: number;
  hours: BillRow['hours'];
  /** One for each currency. */
  totals: BillRow[];
  months: BillRow[];
  days: BillRow[];
}

export const billedHoursOf = ({ hours }: Pick<BillRow, 'hours'>): number => sum(BASES.map((basis) => hours[basis]));

const added = <Key extends string>(keys: readonly Key[], parts: Partial<Record<Key, number>>[]): Record<Key, number> =>
  Object.fromEntries(keys.map((key) => [key, sum(parts.map((part) => part[key] ?? 0))])) as Record<Key, number>;

export const hoursOf = (parts: Partial<BillRow['hours']>[]): BillRow['hours'] => added(COVERAGES, parts);

export type SidePart = Partial<Omit<Side, 'terms' | 'cost'>> & { terms: Partial<CostTerms> };

export function sideOf(parts: SidePart[]): Side {
  const terms = added(
    COST_TERMS,
    parts.map((part) => part.terms),
  );
  return { terms, cost: sum(Object.values(terms)), ...added(ENERGIES, parts) };
}

export const savingOf = ({ actual, noDispatch }: BothSides<Side>, energyCredit: number): number =>
  noDispatch.cost - actual.cost + energyCredit;

function rowOf(days: BillRow[]): BillRow {
  const [{ fromDay, currency }, { toDay, peaks }] = [days[0], days[days.length - 1]];
  return {
    fromDay,
    toDay,
    currency,
    hours: hoursOf(days.map(({ hours }) => hours)),
    isSynthetic: days.some(({ isSynthetic }) => isSynthetic),
    ...onBothSides((side) => sideOf(days.map((day) => day[side]))),
    peaks: monthOf(fromDay) === monthOf(toDay) ? peaks : null,
    ...added(['unplannedHours', 'energyCredit', 'saving', 'brokenHours', 'collapsedHours'], days),
    brokenLimits: [...new Set(days.flatMap(({ brokenLimits }) => brokenLimits))],
  };
}

/** Adds up consecutive days. One with nothing billed takes its neighbour's currency, so that it starts no total. */
export function billOf(given: BillRow[], untilMs: number): Bill {
  let { currency } = given.find(billedHoursOf) ?? given[0];
  const days = given.map((day) => {
    if (billedHoursOf(day)) currency = day.currency;
    return { ...day, currency };
  });
  const rowsBy = (keyOf: (day: BillRow) => string): BillRow[] => [...Map.groupBy(days, keyOf).values()].map(rowOf);
  return {
    fromDay: days[0].fromDay,
    toDay: days[days.length - 1].toDay,
    untilMs,
    hours: hoursOf(days.map(({ hours }) => hours)),
    totals: rowsBy((day) => day.currency),
    months: rowsBy((day) => `${monthOf(day.fromDay)} ${day.currency}`),
    days,
  };
}
