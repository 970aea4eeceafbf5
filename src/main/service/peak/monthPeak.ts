import { roundTo } from '../../../engine/common/numbers.ts';
import { dayOf, monthOf, monthSpan, quarterStart, type Span } from '../../../engine/common/time.ts';
import { wasOperatedBetween } from '../../store/live.ts';
import { hasMeasurements } from '../../store/measurements.ts';
import { RecentBySite } from '../../store/recent.ts';
import { currentSiteVersion, listSiteVersions, readSiteVersion } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import type { Records } from '../plans/actualDay.ts';
import { measuredPeakIn } from './measuredPeak.ts';

/** A site's `peakSoFarKw`, and when it was given that value. */
interface Figure {
  kw: number;
  savedMs: number;
  /** It replaced another figure, so it is the operator's word on all that was measured before. */
  isCorrection: boolean;
}

const recentFigures = new WeakMap<Database, RecentBySite<Figure[]>>();

/** Oldest first. Every version is unpacked, so the answer is kept until there is a new one. */
function figuresOf(db: Database, siteId: number, versionId: number): Figure[] {
  const recent = recentFigures.get(db) ?? new RecentBySite<Figure[]>(1);
  recentFigures.set(db, recent);
  return recent.get(siteId, String(versionId), () => {
    const figures: Figure[] = [];
    for (const { id, createdMs } of listSiteVersions(db, siteId).reverse()) {
      const kw = readSiteVersion(db, id).site.grid.demandCharge?.peakSoFarKw;
      if (kw === undefined || kw === figures.at(-1)?.kw) continue;
      figures.push({ kw, savedMs: createdMs, isCorrection: kw > 0 && figures.length > 0 });
    }
    return figures;
  });
}

/**
 * A figure counts for the month in which it was saved, or for the first after it in which the site is operated. It also
 * counts for an earlier month with no measurements, which can only be a study.
 */
function figureFor(db: Database, siteId: number, month: Span): Figure | undefined {
  const { id, site } = currentSiteVersion(db, siteId);
  const figures = figuresOf(db, siteId, id);
  const figure = figures.findLast(({ savedMs }) => savedMs < month.toMs);
  if (!figure) return hasMeasurements(db, siteId, month.fromMs, month.toMs) ? undefined : figures.at(-1);
  const { fromMs } = monthSpan(dayOf(figure.savedMs, site.timeZone), site.timeZone);
  const [fromDay, toDay] = [fromMs, month.fromMs].map((timeMs) => dayOf(timeMs, site.timeZone));
  const isSpent = hasMeasurements(db, siteId, fromMs, month.fromMs) || wasOperatedBetween(db, siteId, fromDay, toDay);
  return isSpent ? undefined : figure;
}

export interface MonthPeak {
  kw: number;
  /** `stated` is the site's `peakSoFarKw`. With `none`, nothing is known of the month yet. */
  origin: 'measured' | 'estimated' | 'stated' | 'none';
  /** The start of the quarter-hour that set it, or when the figure was saved. */
  timeMs: number | null;
  /** The end of the last quarter-hour whose import is known. */
  knownToMs: number | null;
  /** From when imports count: the month's start, or the operator's correction. */
  countsFromMs: number;
}

/** The month that holds `day`, the site's figure for it, and from when its measurements count beside that. */
export function statedMonthOf(
  db: Database,
  siteId: number,
  day: string,
): { month: Span; figure?: Figure; countsFromMs: number } {
  const month = monthSpan(day, currentSiteVersion(db, siteId).site.timeZone);
  const figure = figureFor(db, siteId, month);
  const correctedMs = figure?.isCorrection && figure.savedMs < month.toMs ? quarterStart(figure.savedMs) : 0;
  return { month, figure, countsFromMs: Math.max(correctedMs, month.fromMs) };
}

export interface PeakInForce {
  month: string;
  peak: MonthPeak;
  /** The site's `peakSoFarKw`, unless that is 0. */
  entered: { kw: number; month: string; isSpent: boolean } | null;
}

/** The peak of the month under way, beside the site's figure, which may be an earlier month's. */
export function peakInForce(records: Records, siteId: number): PeakInForce | null {
  const { db } = records;
  const { id, site } = currentSiteVersion(db, siteId);
  if (!site.grid.demandCharge) return null;
  const day = dayOf(records.nowMs(), site.timeZone);
  const last = figuresOf(db, siteId, id).at(-1);
  const isSpent = statedMonthOf(db, siteId, day).figure !== last;
  return {
    month: monthOf(day),
    peak: monthPeakOf(records, siteId, day, records.nowMs()),
    entered: last?.kw ? { kw: last.kw, month: monthOf(dayOf(last.savedMs, site.timeZone)), isSpent } : null,
  };
}

/** The peak of the month that holds `day`, as it stood at `toMs`: the highest of the site's figure and the measurements. */
export function monthPeakOf(records: Records, siteId: number, day: string, toMs: number): MonthPeak {
  const { month, figure, countsFromMs } = statedMonthOf(records.db, siteId, day);
  const peakFrom = (fromMs: number) => measuredPeakIn(records, siteId, { fromMs, toMs: Math.min(toMs, month.toMs) });
  const measured = peakFrom(countsFromMs);
  const knownToMs = (measured ?? (countsFromMs > month.fromMs ? peakFrom(month.fromMs) : undefined))?.knownToMs ?? null;
  if (figure?.kw && figure.kw >= (measured?.kw ?? 0))
    return { kw: figure.kw, origin: 'stated', timeMs: figure.savedMs, knownToMs, countsFromMs };
  if (!measured) return { kw: 0, origin: 'none', timeMs: null, knownToMs, countsFromMs };
  return { ...measured, kw: roundTo(Math.max(0, measured.kw), 3), countsFromMs };
}
