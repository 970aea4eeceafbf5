import { addDays, daySpan, QUARTER_HOUR_MS } from '../../../engine/common/time.ts';
import { emptyQuarters } from '../../../engine/series/overlay.ts';
import { quarterMean, type Profiles } from '../../../engine/series/profiles.ts';
import { columnsOf, priceColumnsOf } from '../../../engine/site/columns.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { profileIdOn, readProfiles, type ProfileKind } from '../../store/profiles.ts';
import type { Database } from '../../store/sql.ts';

/** The series in force on each of these days, joined as quarter-hour means. NaN where none is stored. */
export function storedSeries(
  db: Database,
  { siteId, site }: { siteId: number; site: Site },
  kind: ProfileKind,
  fromDay: string,
  toDay: string,
): Profiles {
  const startMs = daySpan(fromDay, site.timeZone).fromMs;
  const indexOf = (timeMs: number): number => (timeMs - startMs) / QUARTER_HOUR_MS;
  const names = [...columnsOf(site).map(({ name }) => name), ...priceColumnsOf(site)];
  const series = emptyQuarters({ fromMs: startMs, toMs: daySpan(toDay, site.timeZone).toMs }, names);
  let source: { id: number; profiles: Profiles } | undefined;
  for (let day = fromDay; day <= toDay; day = addDays(day, 1)) {
    const id = profileIdOn(db, siteId, kind, day);
    if (id === undefined) continue;
    if (source?.id !== id) source = { id, profiles: readProfiles(db, id) };
    const span = daySpan(day, site.timeZone);
    for (const name of names)
      for (let timeMs = span.fromMs; timeMs < span.toMs; timeMs += QUARTER_HOUR_MS)
        series.columns[name][indexOf(timeMs)] = quarterMean(source.profiles, name, timeMs);
  }
  return series;
}
