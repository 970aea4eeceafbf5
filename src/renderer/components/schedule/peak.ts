import type { DayComparison, PeakComparison } from '../../../engine/history/compare.ts';
import { formatKw } from '../../format.ts';
import { sentences } from '../../i18n.ts';
import { t } from '../../locales/weighing.ts';
import type { Series } from '../charts/series.ts';

/** Room matters once the import comes within this share of the peak. */
const NEAR_SHARE = 0.1;
/** A smaller share of the peak is not worth a headline. */
const NOTABLE_SHARE = 0.005;

/** What a change does to the peak, or else to the room under it. Undefined if that is next to nothing. */
export function peakHeadlineOf({ soFarKw, a, b }: PeakComparison, it: string): string | undefined {
  const riseKw = Math.round(b.peakKw) - Math.round(a.peakKw);
  if (riseKw) return t(riseKw > 0 ? 'peakRaised' : 'peakLowered', { it, kw: formatKw(Math.abs(riseKw)) });
  const gainKw = Math.round(a.highestKw) - Math.round(b.highestKw);
  const isNear = Math.max(a.highestKw, b.highestKw) > (1 - NEAR_SHARE) * soFarKw;
  if (!isNear || Math.abs(gainKw) <= NOTABLE_SHARE * soFarKw) return undefined;
  return t(gainKw > 0 ? 'roomGained' : 'roomLost', { it, kw: formatKw(Math.abs(gainKw)) });
}

export function describePeak({ soFarKw, isExpected, a, b }: PeakComparison): string {
  const against = ({ highestKw }: PeakComparison['a']): string => {
    const roomKw = Math.round(soFarKw) - Math.round(highestKw);
    const figures = { kw: formatKw(highestKw), gap: formatKw(Math.abs(roomKw)) };
    return Math.round(soFarKw) ? t(roomKw > 0 ? 'underPeak' : roomKw < 0 ? 'overPeak' : 'atPeak', figures) : figures.kw;
  };
  return sentences(
    t(isExpected ? 'peakExpected' : 'peakReached', { kw: formatKw(soFarKw) }),
    t('peakOutcome', { a: against(a), b: against(b) }),
  );
}

/** For a chart of the import: a line at the month's peak so far. A limit's label would hide the import that meets it. */
export const peakLineOf = ({ peak, rows }: Pick<DayComparison, 'peak' | 'rows'>): Series[] =>
  peak?.soFarKw ? [{ label: t('peakSoFar'), colour: 'price', dashed: true, values: rows.map(() => peak.soFarKw) }] : [];
