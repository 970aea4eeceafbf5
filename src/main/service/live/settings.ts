import { isDeepStrictEqual } from 'node:util';
import { checkedAccuracy } from '../../../engine/estimation/accuracy.ts';
import { channelsOf } from '../../../engine/measurements/channels.ts';
import { DEFAULT_GAMMA } from '../../../engine/realtime/scheme.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import { readSetting, readSettingJson, writeSetting } from '../../store/database.ts';
import { saveStartedIn } from '../../store/siteFolders.ts';
import { currentSite } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { checkLinks } from '../../telemetry/iec104/pointList.ts';
import { checkModbusSettings } from '../../telemetry/modbus/registerMap.ts';
import { record, type Context } from '../core/context.ts';
import type { Lane } from '../core/lanes.ts';
import type { LiveSettings } from './settingsSchema.ts';
import { changeSummary } from './settingsSummary.ts';

export { liveSettingsSchema, type LiveSettings } from './settingsSchema.ts';

export const DEFAULT_SETTINGS: LiveSettings = {
  isOn: false,
  cycleMinutes: 60,
  planAt: '16:00',
  scheme: 'rolling',
  gamma: DEFAULT_GAMMA,
  appliesPlans: false,
  fallback: 'wait',
  waitSeconds: 120,
  staleAfterMinutes: 75,
  lateAfterMinutes: 120,
  frozenAfterMinutes: 120,
  followWithinMinutes: 5,
  accuracy: {},
  files: {},
  readsModbus: false,
  moreModbus: [],
  readsIec104: false,
  iec104: [],
};

export const liveSettingsOf = (db: Database, siteId: number): LiveSettings => ({
  ...DEFAULT_SETTINGS,
  ...(readSetting(db, `live.${siteId}`) as Partial<LiveSettings> | undefined),
});

/** As stored: enough to tell whether they have changed, without parsing a list of thousands of points. */
export const liveSettingsJsonOf = (db: Database, siteId: number): string => readSettingJson(db, `live.${siteId}`) ?? '';

/** Changes the settings that are named, and leaves the rest. */
export function saveLiveSettings(
  context: Context,
  siteId: number,
  changes: Partial<LiveSettings>,
  by: Signature = {},
): LiveSettings {
  const { db } = context;
  const site = currentSite(db, siteId);
  return record(context, (announce) => {
    const before = liveSettingsOf(db, siteId);
    const changed = (Object.keys(changes) as (keyof LiveSettings)[]).filter(
      (key) => changes[key] !== undefined && !isDeepStrictEqual(before[key], changes[key]),
    );
    if (changed.length === 0) return before;
    const settings = { ...before, ...Object.fromEntries(changed.map((key) => [key, changes[key]])) };
    if (changed.includes('modbus') || changed.includes('moreModbus')) checkModbusSettings(site, settings);
    if (changed.includes('iec104')) checkLinks(site, settings.iec104);
    if (changed.includes('accuracy')) settings.accuracy = checkedAccuracy(site, settings.accuracy, 'accuracy');
    writeSetting(db, `live.${siteId}`, settings);
    if (changed.includes('isOn') && settings.isOn) saveStartedIn(db, siteId, context.dataDir);
    const summary = changeSummary(settings, changed, channelsOf(site));
    appendAudit(db, { ...by, timeMs: context.nowMs(), siteId, action: 'live.settings', summary });
    announce({ type: 'changed', subject: 'live', siteId });
    return settings;
  });
}

/** What the parts of the live cycle work with. */
export interface Live {
  context: Context;
  siteId: number;
  settings: LiveSettings;
  /** A monotonic clock, for waits that a change of the time must not affect. */
  steadyMs: () => number;
  /** With no operator to ask, `valid` approves every schedule that holds its limits and `all` the least-violating too. */
  approves?: 'valid' | 'all';
  signal?: AbortSignal;
  /** With `signal`, this makes it the job of its tasks. */
  lane?: Lane;
}
