import type { AlarmBreach } from '../../../engine/alarms/limitAlarms.ts';
import type { PresentState } from '../../../main/service/live/presentState.ts';
import { formatAge, formatNumber } from '../../format.ts';
import { t } from '../../locales/meters.ts';

/** About 19 true values in 20 lie this many standard deviations from their estimate, or nearer. */
export const SHOWN_SIGMAS = 2;
const LAST_DIGIT_PU = 0.001;

/** Never `±0.000`, which would claim certainty. */
export const formatUncertainty = (sigmaPu: number): string =>
  `±${formatNumber(Math.max(LAST_DIGIT_PU, SHOWN_SIGMAS * sigmaPu), 3)}`;

/** The buses outside their voltage limits, apart from those where only a doubted meter says so. */
export const busesOutside = (breaches: AlarmBreach[]): Set<AlarmBreach['where']> =>
  new Set(
    breaches.filter(({ kind, meter = 'sound' }) => kind === 'voltage' && meter === 'sound').map(({ where }) => where),
  );

/** What the estimate rests on. The window's clock may lag the newest poll. */
export const basisOf = ({ meters, measuredMs }: PresentState, nowMs: number): string =>
  measuredMs === null
    ? ''
    : t('estimatedFrom', { count: meters.length, age: formatAge(Math.min(measuredMs, nowMs), nowMs) });
