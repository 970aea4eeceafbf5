import type { Horizon } from '../dispatch/problem.ts';

/** One period's value of each profile column, per unit. */
export type Conditions = Record<string, number>;

export const conditionsAt = ({ series }: Pick<Horizon, 'series'>, period: number): Conditions =>
  Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values[period]]));
