import { faultText, InputError } from '../common/inputError.ts';
import type { Text } from '../common/text.ts';
import { addDays, daySpan, monthOf, type Span } from '../common/time.ts';
import { devicesOf } from '../devices/index.ts';
import type { SolveControl } from '../dispatch/solver.ts';
import { daysBetween } from '../forecast/dayRange.ts';
import { historyStartMs } from '../forecast/forecaster.ts';
import { sliceOf, withoutColumns, type Profiles } from '../series/profiles.ts';
import { priceColumnsOf } from '../site/columns.ts';
import type { Site } from '../site/schema.ts';
import { markDistanceFromHindsight, totalOf, type BySchemes, type Figures } from './figures.ts';
import { horizonsOf, runSchemes, type ReplayRequest } from './replay.ts';

export interface RangeRequest extends Omit<ReplayRequest, 'day' | 'forcedMs' | 'start' | 'expectedPeakKw'> {
  fromDay: string;
  toDay: string;
}

/** Each day starts from the site's own state, but for the month's peak and what the devices carry over midnight. */
export interface SchemeComparison {
  schemes: BySchemes<Figures>;
  days: { day: string; schemes: BySchemes<Omit<Figures, 'meanVoltages'>> }[];
  /** Days without a whole forecast or whole actuals. */
  skipped: { day: string; reason: Text }[];
}

/** A copy, so that no more than this crosses to a worker. A day with no prices at all runs on the tariff. */
function excerpt(site: Site, profiles: Profiles, span: Span, day: Span): Profiles {
  const part = sliceOf(profiles, span);
  const { columns } = sliceOf(part, day);
  return withoutColumns(
    part,
    priceColumnsOf(site).filter((name) => !columns[name]?.some(Number.isFinite)),
  );
}

export function requestFor(
  { site, dayAhead, actuals, schemes, gamma, files, rehearsal }: RangeRequest,
  day: string,
): ReplayRequest {
  const span = daySpan(day, site.timeZone);
  const fromMs = historyStartMs(span.fromMs, site.timeZone);
  const looksAhead = devicesOf(site).some((device) => device.looksAhead);
  const aheadMs = looksAhead ? daySpan(addDays(day, 1), site.timeZone).toMs : span.toMs;
  return {
    site,
    day,
    schemes,
    gamma,
    files,
    rehearsal,
    dayAhead: excerpt(site, dayAhead, { fromMs, toMs: aheadMs }, span),
    actuals: excerpt(site, actuals, { fromMs, toMs: span.toMs }, span),
  };
}

/** Throws the first day's fault if there is no day to replay. */
export function replayableDays(range: RangeRequest): { days: string[]; skipped: SchemeComparison['skipped'] } {
  const withoutPrices = (profiles: Profiles): Profiles => withoutColumns(profiles, priceColumnsOf(range.site));
  const whole = { ...range, dayAhead: withoutPrices(range.dayAhead), actuals: withoutPrices(range.actuals) };
  const faulty: [string, InputError][] = [];
  const days = daysBetween(range.fromDay, range.toDay).filter((day) => {
    try {
      // The whole series first, so that a day outside it is told the true span.
      horizonsOf({ ...whole, day });
      return horizonsOf(requestFor(range, day));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faulty.push([day, error]);
      return false;
    }
  });
  if (!days.length) throw faulty[0][1];
  const skipped = faulty.map(([day, { faults }]) => ({ day, reason: faultText(faults[0]) }));
  return { days, skipped };
}

/** A day's figures without its schedules. */
export async function compareDay(request: ReplayRequest, control: SolveControl): Promise<BySchemes<Figures>> {
  const schemes = await runSchemes(request, control, ({ figures }) => figures);
  markDistanceFromHindsight(schemes);
  return schemes;
}

/** The days are in order, so a month's last one has its peak. */
function monthPeaksOf(days: [day: string, peakKw: number | undefined][]): Pick<Figures, 'peakKw' | 'monthPeaksKw'> {
  const peaks = days.flatMap(([day, peakKw]) => (peakKw === undefined ? [] : [[monthOf(day), peakKw] as const]));
  if (!peaks.length) return {};
  return { peakKw: Math.max(...peaks.map(([, peakKw]) => peakKw)), monthPeaksKw: Object.fromEntries(peaks) };
}

export function comparisonOf(
  { site, schemes, rehearsal }: Pick<RangeRequest, 'site' | 'schemes' | 'rehearsal'>,
  days: { day: string; schemes: BySchemes<Figures> }[],
  skipped: SchemeComparison['skipped'],
): SchemeComparison {
  const totals: BySchemes<Figures> = {};
  for (const scheme of schemes)
    totals[scheme] = {
      ...totalOf(
        rehearsal?.truth ?? site,
        days.flatMap((day) => day.schemes[scheme] ?? []),
      ),
      ...monthPeaksOf(days.map(({ day, schemes }) => [day, schemes[scheme]?.peakKw])),
    };
  markDistanceFromHindsight(totals);
  const withoutVoltages = (byScheme: BySchemes<Figures>) =>
    Object.fromEntries(
      Object.entries(byScheme).map(([scheme, figures]) => [scheme, { ...figures, meanVoltages: undefined }]),
    );
  return {
    schemes: totals,
    days: days.map(({ day, schemes }) => ({ day, schemes: withoutVoltages(schemes) })),
    skipped,
  };
}
