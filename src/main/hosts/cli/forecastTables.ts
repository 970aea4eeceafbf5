import type { Backtest } from '../../../engine/forecast/backtest.ts';
import { tr } from './language.ts';
import { printLines, printTable } from './output.ts';
import { seriesName } from './words.ts';

/** A longer listing would bury the error figures. */
const MAX_LISTED_ROWS = 200;

const pu = (value: string | number | undefined): string => (value === undefined ? '-' : Number(value).toFixed(4));

export function printForecasts({ rows, intervals }: Pick<Backtest, 'rows' | 'intervals'>, names: string[]): void {
  if (rows.length > MAX_LISTED_ROWS)
    return printLines(
      tr(
        `${rows.length} quarter-hours were forecast; --json lists them.`,
        `已预测 ${rows.length} 个 15 分钟时段；用 --json 可全部列出。`,
      ),
    );
  const cells = (name: string, at: number): string[] => [
    pu(rows[at][name]),
    tr(
      `${pu(intervals[at].low[name])} to ${pu(intervals[at].high[name])}`,
      `${pu(intervals[at].low[name])} 至 ${pu(intervals[at].high[name])}`,
    ),
  ];
  printTable(
    [tr('Time', '时间'), ...names.flatMap((name) => [seriesName(name), tr('90% interval', '90% 区间')])],
    rows.map(({ time }, at) => [time, ...names.flatMap((name) => cells(name, at))]),
  );
}

type Score<Key extends string> = Record<Key | 'samples' | 'mae', number> & { coverage: number | null };

/** `baselines` gives the heading of each baseline's error. */
export function printErrors<Key extends string>(
  errors: Record<string, Score<NoInfer<Key>> | null>,
  baselines: Record<Key, string>,
): void {
  printLines('', tr('Mean absolute error, per unit:', '平均绝对误差（标幺值）：'));
  printTable(
    [
      tr('Series', '序列'),
      tr('Scored', '已评分点数'),
      tr('Forecast', '预测'),
      ...Object.values<string>(baselines),
      tr('In interval', '区间覆盖率'),
    ],
    Object.entries(errors).map(([name, score]) => [
      seriesName(name),
      score?.samples ?? 0,
      pu(score?.mae),
      ...(Object.keys(baselines) as Key[]).map((key) => pu(score?.[key])),
      typeof score?.coverage === 'number' ? `${(100 * score.coverage).toFixed(1)}%` : '-',
    ]),
  );
}
