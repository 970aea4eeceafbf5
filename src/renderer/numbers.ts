// The screens take only types from the engine, so they have these of their own.

export const MINUTE_MS = 60_000;

export const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
