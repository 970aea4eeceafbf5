import type { Scale } from 'chart.js';
import { isNumber, type Series } from './series.ts';

/** Chart.js would round a step of 0.15 to one decimal. */
export const exactTick = (value: number | string): string =>
  Number(value).toLocaleString('en', { maximumSignificantDigits: 6 });

/** Puts the right axis on the left one's grid lines, so that the two share their zero. */
export function shareGrid(right: Scale): void {
  const left = right.chart.scales.y;
  const { min, max } = right.getMinMax(false);
  const least = Math.max(max > 0 ? max / left.max : 0, min < 0 ? min / left.min : 0);
  if (!(least > 0 && least < Infinity) || left.min > 0 || (min < 0 && left.min === 0)) return;
  const leftStep = left.ticks[1].value - left.ticks[0].value;
  const decade = 10 ** Math.floor(Math.log10(least * leftStep));
  const step = decade * ([1, 1.5, 2, 2.5, 3, 4, 5].find((round) => round * decade >= least * leftStep) ?? 10);
  const factor = step / leftStep;
  const ticks = left.ticks.map(({ value }) => ({ value: value * factor }));
  const isUsed = ({ value }: { value: number }): boolean => value >= 0 || min < 0;
  Object.assign(right, { min: left.min * factor, max: left.max * factor, ticks: ticks.filter(isUsed) });
}

/** Values that come down to zero and no further get an axis that stops there. */
export function restsOnZero(series: readonly Series[], min = Infinity): boolean {
  const values = series.filter(({ rightUnit }) => !rightUnit).flatMap((one) => one.values.filter(isNumber));
  const lowest = values.reduce((a, b) => Math.min(a, b), min);
  return lowest >= 0 && lowest <= 0.1 * values.reduce((a, b) => Math.max(a, b), 0);
}

/** On a clock axis the labels fall on whole hours. */
export function keepWholeHours(scale: Scale): void {
  const hours = scale.ticks.filter(({ value }) => /^\d\d:00/.test(scale.getLabelForValue(value)));
  if (hours.length >= 6) scale.ticks = hours;
}
