import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { text } from '../../../engine/common/text.ts';
import { ACCURACY_RANGE, checkedAccuracy } from '../../../engine/estimation/accuracy.ts';
import { fileSettingsSchema } from '../../../engine/formats/series/settings.ts';
import { zoneNamed } from '../../../engine/formats/series/times/fileZone.ts';
import { channelsOf } from '../../../engine/measurements/channels.ts';
import { DEFAULT_GAMMA } from '../../../engine/realtime/scheme.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import { readSetting, writeSetting } from '../../store/database.ts';
import { currentSite } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { checkRegisterMap, modbusLinkSchema } from '../../telemetry/modbus/registerMap.ts';
import { record, type Context } from '../core/context.ts';
import type { Lane } from '../core/lanes.ts';
import { changeSummary } from './settingsSummary.ts';

const accuracySchema = z.record(z.string().max(210), z.number().min(ACCURACY_RANGE.min).max(ACCURACY_RANGE.max));

export const liveSettingsSchema = z.strictObject({
  isOn: z.boolean(),
  cycleMinutes: z.literal([15, 60]),
  /** Local time at which tomorrow is planned. */
  planAt: z.string().refine((time) => /^([01]\d|2[0-3]):[0-5]\d$/.test(time), { params: { expected: 'HH:MM' } }),
  scheme: z.enum(['rolling', 'twoStage']),
  gamma: z.number().min(0).max(10),
  /** Day plans become active without an operator. The site has its own switch for corrections. */
  appliesPlans: z.boolean(),
  /** What goes to the outbox when nobody has approved a plan by midnight. `proposal` holds where none is valid. */
  fallback: z.enum(['wait', 'proposal', 'hold']),
  /** How long a cycle waits for the values of the quarter-hour that has just ended. */
  waitSeconds: z.int().min(0).max(600),
  staleAfterMinutes: z.int().min(1).max(1380),
  lateAfterMinutes: z.int().min(1).max(10_080),
  frozenAfterMinutes: z.int().min(15).max(1440),
  /** How long a device has to take up a new order, before its output is held against it. */
  followWithinMinutes: z.int().min(1).max(60),
  accuracy: accuracySchema,
  /** What the files in the watched folder do not say themselves. */
  files: fileSettingsSchema.refine(({ timeZone }) => timeZone === undefined || zoneNamed(timeZone) !== undefined, {
    path: ['timeZone'],
    params: { expected: text('time zone', '时区') },
  }),
  readsModbus: z.boolean(),
  modbus: modbusLinkSchema.optional(),
});

export type LiveSettings = z.output<typeof liveSettingsSchema>;

const DEFAULTS: LiveSettings = {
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
};

export const liveSettingsOf = (db: Database, siteId: number): LiveSettings => ({
  ...DEFAULTS,
  ...(readSetting(db, `live.${siteId}`) as Partial<LiveSettings> | undefined),
});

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
    if (settings.modbus && changed.includes('modbus')) checkRegisterMap(site, settings.modbus);
    if (changed.includes('accuracy')) settings.accuracy = checkedAccuracy(site, settings.accuracy, 'accuracy');
    writeSetting(db, `live.${siteId}`, settings);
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
