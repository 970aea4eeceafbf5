import type { SeriesKind } from '../../../engine/forecast/stream.ts';
import { common } from '../../locales/common.ts';
import type { Series } from '../charts/series.ts';

type Scored = { scores: { kind: SeriesKind; mae: number }[] };

/** Each kind's error by day, in percent. */
export const errorSeriesOf = (accuracy: Scored & { days: Scored[] }): Series[] =>
  accuracy.scores.map(({ kind }) => ({
    label: common(kind),
    colour: kind,
    values: accuracy.days.map(({ scores }) => {
      const score = scores.find((one) => one.kind === kind);
      return score && 100 * score.mae;
    }),
  }));
