import type { DeviceType } from '../../../engine/site/form.ts';
import { common } from '../../locales/common.ts';

export type Colour = DeviceType | 'load' | 'grid' | 'price' | 'accent' | 'muted' | 'alarm';

export interface Series {
  label: string;
  /** null or NaN leaves a gap. */
  values: readonly (number | null | undefined)[];
  colour: Colour;
  /**
   * `bar` stacks and `column` stands side by side; `band` is a line filled down to the series before it. An `edge` and
   * the `range` after it are the two ends of a shaded interval, with no lines.
   */
  type?: 'line' | 'step' | 'bar' | 'column' | 'band' | 'edge' | 'range' | 'points';
  dashed?: boolean;
  /** Draws the series against a right-hand axis in this unit. */
  rightUnit?: string;
  digits?: number;
}

export interface Limit {
  label: string;
  value: number;
}

export const limitLines = (values: readonly number[]): Limit[] =>
  values.map((value) => ({ value, label: common('limitIs', { value }) }));

export interface ChartProps {
  title: string;
  unit: string;
  series: readonly Series[];
  limits?: readonly Limit[];
  note?: string;
  digits?: number;
  height?: number;
  /** The left axis reaches at least this far. */
  min?: number;
  max?: number;
}

const TOKENS: Partial<Record<Colour, string>> = { accent: '--accent', muted: '--border-strong', alarm: '--alarm' };

export const tokenOf = (colour: Colour): string => TOKENS[colour] ?? `--kind-${colour}`;

export const isNumber = (value: unknown): value is number => Number.isFinite(value);
