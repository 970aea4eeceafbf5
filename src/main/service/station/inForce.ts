import { quarterStart } from '../../../engine/common/time.ts';
import { periodAt } from '../../../engine/history/timeline.ts';
import { holdOrdersAt } from '../../../engine/realtime/hold.ts';
import { orderValues } from '../../../engine/realtime/orderChannels.ts';
import { ordersOf } from '../../../engine/realtime/orders.ts';
import { unverifiedHoldOn } from '../../store/fallbacks.ts';
import { orderSchemeOf } from '../../store/orderSchemes.ts';
import { RecentBySite } from '../../store/recent.ts';
import { readTimeline } from '../../store/scheduleContents.ts';
import { activeScheduleOn } from '../../store/schedules.ts';
import { currentSite, readSiteVersion, siteDayOf } from '../../store/sites.ts';
import { perService } from '../core/context.ts';
import type { Live } from '../live/settings.ts';
import { isSimulated } from '../live/simulated.ts';

export interface InForce {
  /** Why the set points are marked invalid. `unreadable`: the records cannot be read. */
  invalid: 'noPlan' | 'simulated' | 'unverified' | 'unreadable' | null;
  /** By label, the plan's `version` among them. */
  values: Map<string, number>;
}

const NO_PLAN: InForce = { invalid: 'noPlan', values: new Map() };
const recent = perService(() => new RecentBySite<InForce>(1));

/** The set points of this moment: the same that the outbox has for it. */
export function inForceNow({ context, siteId, settings }: Live): InForce {
  const { db } = context;
  const nowMs = context.nowMs();
  const day = siteDayOf(db, siteId, nowMs);
  const active = activeScheduleOn(db, siteId, day);
  const scheme = (active && orderSchemeOf(db, active)) ?? settings.scheme;
  if (active)
    return recent(context).get(siteId, `${active.id} ${quarterStart(nowMs)} ${scheme}`, () => {
      const period = periodAt(readTimeline(db, active.id), nowMs);
      if (!period) return NO_PLAN;
      const { site } = readSiteVersion(db, active.siteVersionId);
      const values = orderValues(site, ordersOf(site, period, scheme)).set('version', active.version);
      return { invalid: active.isSynthetic || isSimulated(db) ? 'simulated' : null, values };
    });
  const hold = unverifiedHoldOn(db, siteId, day);
  if (!hold) return NO_PLAN;
  const site = currentSite(db, siteId);
  return {
    invalid: 'unverified',
    values: orderValues(site, holdOrdersAt(site, hold.orders, hold.pins, quarterStart(nowMs))),
  };
}
