import type { Problem } from '../../problem.ts';

/** In units of the dearest price: what a kW of lost margin costs, and a kW of lost cushion. */
export const MARGIN_PRICE = 2;
export const CUSHION_PRICE = 0.2;
/** The same for a kW's worth of voltage at one bus. */
export const VOLTAGE_MARGIN_PRICE = 10;
export const VOLTAGE_CUSHION_PRICE = 0.2;

/** The most that a cushion takes of a rating, or of the voltage band. */
export const MAX_CUSHION_SHARE = 0.2;

export const cushionShareAt = ({ cushionShare }: Problem, t: number): number => cushionShare?.[t] ?? 0;

export const marginWeightAt = ({ marginWeight }: Problem, t: number): number => marginWeight?.[t] ?? 1;
