import { watch } from 'vue';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import type { Overview } from '../../../main/service/live/overview.ts';
import { useQuery, type Query } from '../../client/useQuery.ts';
import { useClock, useSites } from '../../stores/index.ts';

/** How the chosen site stands, read again at each change and each minute. */
export function useOverview(): Query<Overview> {
  const [sites, clock] = [useSites(), useClock()];
  const overview = useQuery('overview.get', () => ({ siteId: sites.id }), [
    'sites',
    'schedules',
    'alarms',
    'measurements',
    'profiles',
    'live',
  ]);
  watch(() => Math.floor(clock.nowMs / MINUTE_MS), overview.reload);
  return overview;
}
