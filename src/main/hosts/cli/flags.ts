import { InvalidArgumentError } from 'commander';
import { isDay } from '../../../engine/common/time.ts';

export function parseDay(value: string): string {
  if (!isDay(value)) throw new InvalidArgumentError('Give a calendar day as YYYY-MM-DD.');
  return value;
}

export const numberBetween =
  (min: number, max: number) =>
  (value: string): number => {
    const number = value.trim() === '' ? NaN : Number(value);
    if (number >= min && number <= max) return number;
    throw new InvalidArgumentError(`Give a number from ${min} to ${max}.`);
  };

export const integerBetween =
  (min: number, max: number) =>
  (value: string): number => {
    if (/^-?\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };

/** An unset shell variable must not put records in the current folder. */
export function parseFolder(value: string): string {
  if (value.trim() === '') throw new InvalidArgumentError('Name a folder.');
  return value;
}
