import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import { parseSite } from '../../src/engine/site/parse.ts';
import { examplesDir } from '../../src/main/paths.ts';
import { saveProfiles } from '../../src/main/service/profiles.ts';
import { openService, type ServiceOptions } from '../../src/main/service/service.ts';
import { tempFolder } from './tempFolder.ts';

export const exampleSite = () => parseSite(JSON.parse(readFileSync(join(examplesDir, 'ieee33.json'), 'utf8')));

export type Desk = Awaited<ReturnType<typeof openDesk>>;

/** A service on a new data folder for one test, with a clock that stands until it is set. */
export async function openDesk(now: string, options: Partial<ServiceOptions> = {}) {
  let nowMs = Date.parse(now);
  const service = await openService({
    dataDir: options.dataDir ?? tempFolder(),
    nowMs: () => nowMs,
    threads: 1,
    ...options,
  });
  onTestFinished(() => service.close());
  const { call, context } = service;
  return {
    ...service,
    setTime: (time: string) => void (nowMs = Date.parse(time)),
    addSite: async (site = exampleSite()) => (await call('sites.save', { site })).id,
    addForecast(siteId: number, day: string, name = 'forecast.csv', loadFactor = 1) {
      const profiles = syntheticProfiles(exampleSite(), day, day, 'forecast');
      profiles.columns.load = profiles.columns.load.map((load) => load * loadFactor);
      return saveProfiles(context, { siteId, kind: 'forecast', name, profiles }).id;
    },
    async planAndApprove(siteId: number, day: string) {
      const { id } = await call('plans.create', { siteId, day });
      return call('schedules.approve', { scheduleId: id, operator: 'Operator A', note: '已核对' });
    },
  };
}
