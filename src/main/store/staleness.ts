import { outageKeySql } from './outages.ts';

const STALE_REASONS = ['site', 'forecast', 'basis', 'outage'] as const;

/** What has changed since: the site, the day's forecast, the active plan that it would continue, or the outages. */
export type StaleReason = (typeof STALE_REASONS)[number];

/** Schedules `s`, each with its site version `v` and its forecast `p`. */
export const SCHEDULES_WITH_INPUTS = `
  schedules s JOIN site_versions v ON v.id = s.site_version_id JOIN profiles p ON p.id = s.forecast_id`;

const DAY_DIGEST = `
  SELECT d.digest FROM profile_days d JOIN profiles q ON q.id = d.profile_id
  WHERE d.site_id = s.site_id AND d.kind = 'forecast' AND d.day = s.day`;

const SITE_OUTAGES = '(SELECT * FROM outages WHERE site_id = s.site_id)';

const CONDITIONS: Record<StaleReason, string> = {
  site: 'v.digest <> (SELECT digest FROM site_versions WHERE site_id = s.site_id ORDER BY version DESC LIMIT 1)',
  forecast: `(${DAY_DIGEST} AND q.id = p.id)
    IS NOT (${DAY_DIGEST} ORDER BY q.is_synthetic, q.created_ms DESC, q.id DESC LIMIT 1)`,
  basis: `s.state = 'proposed' AND s.continues_parent
    AND (SELECT state FROM schedules WHERE id = s.parent_id) IS NOT 'active'`,
  // A site that never had an outage is spared the sorting.
  outage: `iif(EXISTS ${SITE_OUTAGES},
    s.outages IS NOT ${outageKeySql(SITE_OUTAGES, 's.start_ms', 'coalesce(s.day_end_ms, s.end_ms)')},
    s.outages IS NOT NULL)`,
};

/** A column over `SCHEDULES_WITH_INPUTS`, with a bit for each reason. */
export const STALE_BITS = STALE_REASONS.map((reason, bit) => `((${CONDITIONS[reason]}) << ${bit})`).join(' + ');

export const staleReasonsOf = (bits: number): StaleReason[] => STALE_REASONS.filter((_, bit) => bits & (1 << bit));
