import type { Overview } from '../../../main/service/live/overview.ts';
import { useQuery, type Query } from '../../client/useQuery.ts';
import { onEachMinute, useSites } from '../../stores/index.ts';

/** How the chosen site stands, read again at each change and each minute. */
export function useOverview(): Query<Overview> {
  const sites = useSites();
  const overview = useQuery('overview.get', () => ({ siteId: sites.id }), [
    'sites',
    'schedules',
    'alarms',
    'measurements',
    'profiles',
    'live',
  ]);
  onEachMinute(overview.reload);
  return overview;
}
