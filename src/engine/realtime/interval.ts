import { sum } from '../common/numbers.ts';
import type { SiteColumn } from '../devices/kind.ts';
import type { Horizon } from '../dispatch/problem.ts';
import { LEADS, type Outlook } from '../forecast/outlook.ts';
import { bySeries, fadeOf, inRange, scaleOf } from './expectation.ts';
import type { PastErrors } from './pastErrors.ts';

/** Towards more load and less generation, which sags the voltage, and the other way. */
type Side = 'scarce' | 'ample';

/** By column and period, per unit and signed: how far an interval reaches from what is expected. */
export type Interval = Record<string, Record<Side, number[]>>;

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
  const reachOf = (column: SiteColumn, side: Side): number[] => {
    const isDemand = column.kind === 'load' && column.nominalKw >= 0;
    const isRaised = isDemand === (side === 'scarce');
    const { value, [isRaised ? 'high' : 'low']: ends } = outlook.columns[column.name];
    const values = expected.series[column.name];
    return values.map((middle, t) => {
      const lead = Math.min(t, LEADS - 1);
      const near = (t < LEADS ? 1 : Math.min(2, scaleOf(column, values, t))) * Math.abs(ends[lead] - value[lead]);
      const far = Math.max(near, past[column.name].reach[t]);
      const left = t < LEADS ? 1 : fadeOf(past[column.name], t) ** 2;
      const width = share.near * near + share.growth * (Math.sqrt(left * near ** 2 + (1 - left) * far ** 2) - near);
      return inRange(column, middle + (isRaised ? width : -width), middle) - middle;
    });
  };
  const [scarce, ample] = (['scarce', 'ample'] as const).map((side) =>
    jointly(
      columns,
      columns.map((column) => reachOf(column, side)),
    ),
  );
  return Object.fromEntries(columns.map(({ name }, i) => [name, { scarce: scarce[i], ample: ample[i] }]));
}

/** Load, PV and wind err independently, so their reaches are shortened until in kW they add as squares. */
function jointly(columns: SiteColumn[], reaches: number[][]): number[][] {
  const kinds = [...Map.groupBy(columns.keys(), (i) => columns[i].kind).values()];
  const shares = reaches[0]?.map((_, t) => {
    const kindsKw = kinds.map((indices) => sum(indices.map((i) => Math.abs(columns[i].nominalKw * reaches[i][t]))));
    return Math.hypot(...kindsKw) / sum(kindsKw) || 1;
  });
  return reaches.map((reach) => reach.map((pu, t) => pu * shares[t]));
}

/** The whole width in a period, over all the columns. */
export const widthKwOf = (columns: SiteColumn[], interval: Interval, period: number): number =>
  sum(
    columns.map(({ name, nominalKw }) =>
      Math.abs(nominalKw * (interval[name].ample[period] - interval[name].scarce[period])),
    ),
  );

/** Pushes each column to an end of its interval: the `ample` kinds to that end, and the rest to the scarce one. */
export const stressedHorizon = (
  columns: SiteColumn[],
  expected: Horizon,
  interval: Interval,
  ample: SiteColumn['kind'][],
): Horizon =>
  bySeries(expected, columns, ({ name, kind }) =>
    expected.series[name].map((middle, t) => middle + interval[name][ample.includes(kind) ? 'ample' : 'scarce'][t]),
  );
