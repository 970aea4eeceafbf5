import type { Span } from '../../../engine/common/time.ts';
import { believedOf, importMeansOf } from '../../../engine/measurements/importMeans.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { isQuarterFaulty, readFaultyHead } from '../../store/faultyHead.ts';
import { iterateMeasurements, LONGEST_SPAN_MS } from '../../store/measurements.ts';
import type { Database } from '../../store/sql.ts';

/**
 * The import in kW, by the quarter-hour's start, from readings that came too late to be estimated from. A good reading
 * has been through the estimator, which may have had reason to leave it out.
 */
export function lateImports(db: Database, siteId: number, site: Site, span: Span): Map<number, number> {
  const late = [];
  for (const one of iterateMeasurements(db, siteId, span.fromMs - LONGEST_SPAN_MS, span.toMs, ['gridKw']))
    if (one.quality !== 'good') late.push(one);
  const faulty = readFaultyHead(db, siteId);
  const means = importMeansOf(site, late, span)
    .filter(({ timeMs }) => !isQuarterFaulty(faulty, timeMs))
    .sort((a, b) => a.timeMs - b.timeMs);
  return new Map(believedOf(site, means).map(({ timeMs, kw }) => [timeMs, kw]));
}
