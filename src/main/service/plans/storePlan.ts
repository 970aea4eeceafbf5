import type { IssuedForecast } from '../../../engine/forecast/dayAhead/origin.ts';
import type { NewProfiles } from '../../store/profiles.ts';
import type { NewSchedule } from '../../store/scheduleContents.ts';
import type { ScheduleSummary } from '../../store/schedules.ts';
import { record } from '../core/context.ts';
import { withContext } from '../core/openContext.ts';
import { saveIssuedForecast } from '../forecasts/ownForecast.ts';
import { saveProfiles } from '../series/profiles.ts';
import { saveSiteByName } from '../sites/sites.ts';
import { proposeSchedule } from './approval.ts';

/** Stores a plan that was made from files, with its site and forecast: all three or none. */
export function storePlan(
  dataDir: string,
  forecast: Pick<NewProfiles, 'name' | 'profiles'> | IssuedForecast,
  solved: Pick<NewSchedule, 'problem' | 'options' | 'schedule'>,
): Promise<ScheduleSummary> {
  return withContext(dataDir, (context) =>
    record(context, () => {
      const { id: siteId, versionId: siteVersionId } = saveSiteByName(context, solved.problem.site);
      const { id: forecastId } =
        'profiles' in forecast
          ? saveProfiles(context, { ...forecast, siteId, kind: 'forecast' })
          : saveIssuedForecast(context, siteId, forecast);
      return proposeSchedule(context, { ...solved, siteVersionId, forecastId, kind: 'plan' });
    }),
  );
}
