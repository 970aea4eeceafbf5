import { HOUR_MS } from '../../../engine/common/time.ts';
import type { MonthPeak } from '../../../main/service/peak/monthPeak.ts';
import { formatAge, formatDateTime, formatKw } from '../../format.ts';
import { t } from '../../locales/overview.ts';

/** A file of hours is this late when all is well. */
const LATE_MS = 2 * HOUR_MS;
const ORIGINS = { measured: 'peakMeasured', estimated: 'peakEstimated', stated: 'peakStated' } as const;

/** The month's peak, where it comes from, and how far it is known. */
export function peakNotesOf({ kw, origin, timeMs, knownToMs }: MonthPeak, nowMs: number): string[] {
  if (origin === 'none' || timeMs === null) return [t('noPeakYet')];
  const set = t(ORIGINS[origin], {
    peak: formatKw(kw),
    time: formatDateTime(timeMs),
    age: formatAge(timeMs, nowMs),
  });
  if (knownToMs === null) return [set, t('peakUntracked')];
  return nowMs - knownToMs > LATE_MS ? [set, t('peakKnownTo', { time: formatDateTime(knownToMs) })] : [set];
}
