import { clamp, sum } from '../common/numbers.ts';
import type { SiteColumn } from '../devices/kind.ts';
import type { Horizon } from '../dispatch/problem.ts';
import { LEADS, type Outlook } from '../forecast/outlook.ts';
import type { PastErrors } from './pastErrors.ts';
import { STEP_HOURS } from './scheme.ts';

/** PV's error is a share of its output. Adding this keeps the share finite at dawn. */
const FAINT_PV = 0.05;

const inRange = ({ kind }: SiteColumn, value: number, planned: number): number =>
  kind === 'load' ? Math.max(value, Math.min(0, planned)) : clamp(value, 0, Math.max(1, planned));

const bySeries = (horizon: Horizon, columns: SiteColumn[], valuesOf: (column: SiteColumn) => number[]): Horizon => ({
  ...horizon,
  series: Object.fromEntries(columns.map((column) => [column.name, valuesOf(column)])),
});

/** How an error in the forecast's last quarter-hour scales to a later one. */
const scaleOf = ({ kind }: SiteColumn, values: number[], period: number): number =>
  kind === 'pv' ? values[period] / (values[LEADS - 1] + FAINT_PV) : 1;

/** The share of that error that is left by then. */
const fadeOf = ({ fadeHours }: PastErrors[string], period: number): number =>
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

/** By column and period, per unit: how far an interval reaches below and above what is expected. */
export type Interval = Record<string, Record<'below' | 'above', number[]>>;

/** Shares of the next hour's 90% interval, and of what the interval grows by with the lead time. */
export interface IntervalShare {
  near: number;
  growth: number;
}

/** The new forecast's own interval for its hour. As its error fades, the interval grows to the day-ahead forecast's. */
export function intervalOf(
  columns: SiteColumn[],
  expected: Horizon,
  outlook: Outlook,
  past: PastErrors,
  share: IntervalShare,
): Interval {
  const reachOf = (column: SiteColumn, edge: 'low' | 'high'): number[] => {
    const { value, [edge]: ends } = outlook.columns[column.name];
    const values = expected.series[column.name];
    return values.map((_, t) => {
      if (t < LEADS) return share.near * Math.abs(ends[t] - value[t]);
      const near = Math.min(2, scaleOf(column, values, t)) * Math.abs(ends[LEADS - 1] - value[LEADS - 1]);
      const far = Math.max(near, past[column.name].reach[t]);
      const kept = fadeOf(past[column.name], t) ** 2;
      return share.near * near + share.growth * (Math.sqrt(kept * near ** 2 + (1 - kept) * far ** 2) - near);
    });
  };
  return Object.fromEntries(
    columns.map((column) => [column.name, { below: reachOf(column, 'low'), above: reachOf(column, 'high') }]),
  );
}

/** Pushes each column to an end of its interval: the `ample` kinds to where they lift the voltage, the rest to the other. */
export const stressedHorizon = (
  columns: SiteColumn[],
  expected: Horizon,
  interval: Interval,
  ample: SiteColumn['kind'][],
): Horizon =>
  bySeries(expected, columns, (column) => {
    const { below, above } = interval[column.name];
    const isDemand = column.kind === 'load' && column.nominalKw >= 0;
    const isLowered = isDemand === ample.includes(column.kind);
    return expected.series[column.name].map((middle, t) =>
      inRange(column, middle + (isLowered ? -below[t] : above[t]), middle),
    );
  });
