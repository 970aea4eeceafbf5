import { clamp, sum } from '../common/numbers.ts';
import type { SiteColumn } from '../devices/kind.ts';
import type { Horizon } from '../dispatch/problem.ts';
import { LEADS, type Outlook } from '../forecast/outlook.ts';
import type { PastErrors } from './pastErrors.ts';
import { STEP_HOURS } from './scheme.ts';

/** PV's error is a share of its output. Adding this keeps the share finite at dawn. */
const FAINT_PV = 0.05;

export const inRange = ({ kind }: SiteColumn, value: number, planned: number): number =>
  kind === 'load' ? Math.max(value, Math.min(0, planned)) : clamp(value, 0, Math.max(1, planned));

export const bySeries = (
  horizon: Horizon,
  columns: SiteColumn[],
  valuesOf: (column: SiteColumn) => number[],
): Horizon => ({
  ...horizon,
  series: Object.fromEntries(columns.map((column) => [column.name, valuesOf(column)])),
});

/** How an error in the forecast's last quarter-hour scales to a later one. */
export const scaleOf = ({ kind }: SiteColumn, values: number[], period: number): number =>
  kind === 'pv' ? values[period] / (values[LEADS - 1] + FAINT_PV) : 1;

/** The share of that error that is left by then. */
export const fadeOf = ({ fadeHours }: PastErrors[string], period: number): number =>
  Math.exp((-(period - LEADS + 1) * STEP_HOURS) / fadeHours);

/** The γ test's left side. Columns are summed within load, PV and wind; the three differences cannot cancel. */
export function deviationOf(columns: SiteColumn[], dayAhead: Horizon, outlook: Outlook): number {
  const leads = Math.min(LEADS, dayAhead.timesMs.length);
  let differenceKw = 0;
  let plannedKw = 0;
  for (const kind of ['load', 'pv', 'wind']) {
    const totalKw = (valuesOf: (name: string) => number[]): number =>
      sum(
        columns
          .filter((column) => column.kind === kind)
          .map(({ name, nominalKw }) => nominalKw * sum(valuesOf(name).slice(0, leads))),
      );
    const kw = totalKw((name) => dayAhead.series[name]);
    differenceKw += Math.abs(totalKw((name) => outlook.columns[name].value) - kw);
    plannedKw += Math.abs(kw);
  }
  return differenceKw / Math.max(plannedKw, 1e-3);
}

/** The new forecast for its hour, easing back to the day-ahead forecast after it. */
export const expectedHorizon = (
  columns: SiteColumn[],
  dayAhead: Horizon,
  outlook: Outlook,
  past: PastErrors,
): Horizon =>
  bySeries(dayAhead, columns, (column) => {
    const { value } = outlook.columns[column.name];
    const planned = dayAhead.series[column.name];
    return planned.map((usual, t) => {
      if (t < LEADS) return value[t];
      const error = (value[LEADS - 1] - planned[LEADS - 1]) * scaleOf(column, planned, t);
      return inRange(column, usual + error * fadeOf(past[column.name], t), Math.min(usual, ...value));
    });
  });
