import { daySpan, HOUR_MS } from '../../src/engine/common/time.ts';
import type { Site } from '../../src/engine/site/schema.ts';
import { saveProfiles } from '../../src/main/service/series/profiles.ts';
import type { Service } from '../../src/main/service/service.ts';
import { BATTERY, twoBuses } from './problems.ts';
import { openTestService, OPERATOR } from './service.ts';

export const CHEAP_MORNING = [
  { from: '00:00', price: 0.1 },
  { from: '12:00', price: 0.5 },
];

/**
 * Each morning the battery takes 200 kWh at 0.10 to fill its last 160 kWh, and each afternoon it gives 128 kWh at 0.50,
 * with 0.05 of wear on each. That saves 64 − 20 − 6.4 of the 7,200 that the load costs.
 */
export const arbitrage = (changes = {}): Site => twoBuses({ tariff: CHEAP_MORNING, storage: [BATTERY], ...changes });
export const DAILY_SAVING = 37.6;

/** By column: its value in each hour since midnight. A column that is left out stands at 1. */
type Hours = Record<string, (hour: number) => number>;

/** Stores a site, and gives the means to plan its days and to say how they went. */
export async function billedSite({ call, context }: Pick<Service, 'call' | 'context'>, site: Site) {
  const { id: siteId } = await call('sites.save', { site });

  function store(kind: 'forecast' | 'actuals', day: string, hours: Hours = {}) {
    const { fromMs, toMs } = daySpan(day, site.timeZone);
    const columns = Object.entries({ load: () => 1, pv: () => 1, wind: () => 1, ...hours }).map(([name, valueAt]) => [
      name,
      Float64Array.from({ length: (toMs - fromMs) / HOUR_MS }, (_, hour) => valueAt(hour)),
    ]);
    const profiles = { startMs: fromMs, stepMinutes: 60, columns: Object.fromEntries(columns) };
    saveProfiles(context, { siteId, kind, name: `${day}.csv`, profiles });
  }
  async function plan(day: string, hours?: Hours) {
    store('forecast', day, hours);
    const { id } = await call('plans.create', { siteId, day });
    return call('schedules.approve', { scheduleId: id, operator: OPERATOR, acceptViolations: true });
  }
  return {
    siteId,
    store,
    plan,
    /** A day that goes as it was forecast. */
    async run(day: string, hours?: Hours) {
      await plan(day, hours);
      store('actuals', day, hours);
    },
    bill: (fromDay: string, toDay = fromDay) => call('history.bill', { siteId, fromDay, toDay }),
  };
}

/** Its clock stands on 17 June 2026, until `setTime` moves it. */
export async function openBilled(site: Site, options?: Parameters<typeof openTestService>[0]) {
  const service = await openTestService(options);
  const billed = await billedSite(service, site);
  const setTime = (time: string) => void (service.clock.nowMs = Date.parse(time));
  return { ...service, ...billed, setTime };
}
