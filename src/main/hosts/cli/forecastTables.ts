import type { Backtest } from '../../../engine/forecast/backtest.ts';
import { printLines, printTable } from './output.ts';

/** A longer listing would bury the error figures. */
const MAX_LISTED_ROWS = 200;

const pu = (value: string | number | undefined): string => (value === undefined ? '-' : Number(value).toFixed(4));

export function printForecasts({ rows, intervals }: Pick<Backtest, 'rows' | 'intervals'>, names: string[]): void {
  if (rows.length > MAX_LISTED_ROWS)
    return printLines(`${rows.length} quarter-hours were forecast; --json lists them.`);
  const cells = (name: string, at: number): string[] => [
    pu(rows[at][name]),
    `${pu(intervals[at].low[name])} to ${pu(intervals[at].high[name])}`,
  ];
  printTable(
    ['Time', ...names.flatMap((name) => [name, '90% interval'])],
    rows.map(({ time }, at) => [time, ...names.flatMap((name) => cells(name, at))]),
  );
}

type Score<Key extends string> = Record<Key | 'samples' | 'mae', number> & { coverage: number | null };

/** `baselines` gives the heading of each baseline's error. */
export function printErrors<Key extends string>(
  errors: Record<string, Score<NoInfer<Key>> | null>,
  baselines: Record<Key, string>,
): void {
  printLines('', 'Mean absolute error, per unit:');
  printTable(
    ['Series', 'Scored', 'Forecast', ...Object.values<string>(baselines), 'In interval'],
    Object.entries(errors).map(([name, score]) => [
      name,
      score?.samples ?? 0,
      pu(score?.mae),
      ...(Object.keys(baselines) as Key[]).map((key) => pu(score?.[key])),
      typeof score?.coverage === 'number' ? `${(100 * score.coverage).toFixed(1)}%` : '-',
    ]),
  );
}
