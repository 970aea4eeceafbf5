export const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

const POWERS_OF_TEN = Array.from({ length: 13 }, (_, digits) => Number(`1e${digits}`));

/** Adding 0 turns −0 into 0. */
export const roundTo = (value: number, digits: number): number =>
  Math.round(value * POWERS_OF_TEN[digits]) / POWERS_OF_TEN[digits] + 0;

/** So that 30 times a scale of 0.1 is a whole tap position and 1000 times 0.001 a full battery. */
export const withoutDust = (value: number): number => Number(value.toPrecision(14));

/** Set points are printed in whole watts. */
export const toWatts = (kw: number): number => roundTo(kw, 3);

/** A rounded set point may lie this far outside a limit without being clipped. */
export const ROUNDING_KW = 0.02;

export const clampRounded = (kw: number, min: number, max: number): number =>
  kw >= min - ROUNDING_KW && kw <= max + ROUNDING_KW ? kw : clamp(kw, min, max);

/** What a disc of this radius leaves on one axis when `used` is taken on the other. */
export const roomOnDisc = (radius: number, used: number): number =>
  Math.sqrt(Math.max(0, radius * radius - used * used));
