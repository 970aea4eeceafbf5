import { onTestFinished } from 'vitest';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import type { ServiceEvent } from '../../src/main/service/core/events.ts';
import { saveProfiles } from '../../src/main/service/series/profiles.ts';
import { openService, type ServiceOptions } from '../../src/main/service/service.ts';
import { tasks } from '../../src/main/service/tasks.ts';
import { exampleSite } from './examples.ts';
import { tempFolder } from './tempFolder.ts';

export const DAY = '2026-06-18';
export const OPERATOR = 'Operator A';

/** A clock time on `DAY` in Brussels. */
export const at = (clock: string) => Date.parse(`${DAY}T${clock}:00+02:00`);

export const faultCode = (code: string) => ({ faults: [{ code }] });

/**
 * The real service on a new data folder, its clock standing on the evening before `DAY`. Unless `usesWorkers` is set,
 * plans, forecasts and bills are made on this thread, which spares each test the start of a worker.
 */
export async function openTestService(options: Partial<ServiceOptions> & { usesWorkers?: boolean } = {}) {
  const clock = { nowMs: Date.parse('2026-06-17T18:00:00+02:00') };
  const dataDir = options.dataDir ?? tempFolder();
  const service = await openService({ nowMs: () => clock.nowMs, threads: 1, ...options, dataDir });
  onTestFinished(service.close);
  const { pool } = service.context;
  const onWorker = pool.run.bind(pool);
  if (!options.usesWorkers)
    pool.run = (async (name, input, job) =>
      name === 'plan' || name === 'dayAhead' || name === 'bill'
        ? (await tasks[name as 'plan']())(structuredClone(input) as never, { nowMs: () => performance.now() })
        : onWorker(name, input, job)) as typeof pool.run;
  const events: ServiceEvent[] = [];
  service.subscribe((event) => events.push(event));
  return { ...service, dataDir, clock, events };
}

/** The same, with a site and a forecast for `DAY` and the days beside it. */
export async function openDesk(site = exampleSite(), options: Parameters<typeof openTestService>[0] = {}) {
  const service = await openTestService(options);
  const { id: siteId } = await service.call('sites.save', { site });

  function storeForecast(
    change?: (columns: Record<string, Float64Array>) => void,
    days = ['2026-06-17', '2026-06-19'],
  ) {
    const profiles = syntheticProfiles(site, days[0], days[1], 'forecast');
    change?.(profiles.columns);
    return saveProfiles(service.context, { siteId, kind: 'forecast', name: 'forecast.csv', profiles });
  }
  const plan = (day = DAY) => service.call('plans.create', { siteId, day });
  const approve = (scheduleId: number, acceptances = {}) =>
    service.call('schedules.approve', { scheduleId, operator: OPERATOR, ...acceptances });
  const summary = async (scheduleId: number) => (await service.call('schedules.get', { scheduleId })).summary;

  storeForecast();
  return {
    ...service,
    site,
    siteId,
    storeForecast,
    plan,
    approve,
    summary,
    activate: async () => approve((await plan()).id),
  };
}
