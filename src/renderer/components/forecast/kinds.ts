import type { DayAheadForecast } from '../../../engine/forecast/dayAhead/request.ts';
import type { SeriesKind } from '../../../engine/forecast/stream.ts';
import { common } from '../../locales/common.ts';

/** The kinds of series that a forecast has, as the options of a field. */
export const kindsIn = ({ columns }: DayAheadForecast): { value: SeriesKind; label: string }[] =>
  (['load', 'pv', 'wind'] as const)
    .filter((value) => Object.values(columns).some(({ kind }) => kind === value))
    .map((value) => ({ value, label: common(value) }));
