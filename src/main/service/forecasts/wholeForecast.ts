import { InputError } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { daySpan } from '../../../engine/common/time.ts';
import { holdsDay } from '../../../engine/series/coverage.ts';
import { horizonOf } from '../../../engine/series/horizon.ts';
import { sliceOf } from '../../../engine/series/profiles.ts';
import { readIssuedForecast } from '../../store/ownForecasts.ts';
import {
  profileIdOn,
  profileIdsOn,
  readProfiles,
  readProfileSummary,
  type ProfileSummary,
} from '../../store/profiles.ts';
import { RecentBySite } from '../../store/recent.ts';
import { currentSite, readSiteSummary } from '../../store/sites.ts';
import { perService, type Context } from '../core/context.ts';
import { saveProfiles } from '../series/profiles.ts';

const knownCover = perService(() => new RecentBySite<boolean>(64));

/** The newest real forecast that has every value which a plan of the day needs, on the site as it is now. */
export function lastWholeForecastOn(context: Context, siteId: number, day: string): ProfileSummary | undefined {
  const { db } = context;
  const { versionId } = readSiteSummary(db, siteId);
  const isWhole = (id: number): boolean =>
    knownCover(context).get(siteId, `${id} ${versionId} ${day}`, () =>
      holdsDay(currentSite(db, siteId), readProfiles(db, id), day),
    );
  const id = profileIdsOn(db, siteId, 'forecast', day).find(isWhole);
  const summary = id === undefined ? undefined : readProfileSummary(db, id);
  return summary?.isSynthetic ? undefined : summary;
}

/** The same, if it is also the one in force. */
export function wholeForecastOn(context: Context, siteId: number, day: string): ProfileSummary | undefined {
  const whole = lastWholeForecastOn(context, siteId, day);
  return whole?.id === profileIdOn(context.db, siteId, 'forecast', day) ? whole : undefined;
}

/** What the file in force on a day lacks, if anything. */
export function lackOfFileOn(context: Context, siteId: number, day: string): Text | undefined {
  const { db } = context;
  const id = profileIdOn(db, siteId, 'forecast', day);
  const summary = id === undefined ? undefined : readProfileSummary(db, id);
  if (!summary || summary.origin || summary.isSynthetic || wholeForecastOn(context, siteId, day)) return undefined;
  try {
    return void horizonOf(currentSite(db, siteId), readProfiles(db, summary.id), day, 15);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [{ place, cause }] = error.faults;
    return text(`${summary.name}, ${place.en}: ${cause.en}`, `${summary.name}，${place.zh}：${cause.zh}`);
  }
}

/** Where a file with a hole has displaced a whole forecast, that day of it is stored again. Its plans are then current. */
export function reinstateWholeForecast(context: Context, siteId: number, day: string): void {
  const { db } = context;
  const whole = lastWholeForecastOn(context, siteId, day);
  if (!whole || wholeForecastOn(context, siteId, day)) return;
  const { id, name, origin } = whole;
  const profiles = sliceOf(readProfiles(db, id), daySpan(day, readSiteSummary(db, siteId).timeZone));
  const own = origin && { origin, issued: readIssuedForecast(db, id) };
  saveProfiles(context, { siteId, kind: 'forecast', name, profiles, own });
}
