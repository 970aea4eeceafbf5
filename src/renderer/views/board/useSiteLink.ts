import { useRouter, type RouteLocationRaw } from 'vue-router';
import { useSites } from '../../stores/index.ts';

/** Opens a screen on another site, with no glimpse of the one that was chosen before. */
export function useSiteLink(): (siteId: number, to: RouteLocationRaw) => Promise<void> {
  const [sites, router] = [useSites(), useRouter()];
  return async (siteId, to) => {
    await sites.choose(siteId);
    await router.push(to);
  };
}
