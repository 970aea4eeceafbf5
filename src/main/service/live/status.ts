import type { Text } from '../../../engine/common/text.ts';
import { dayOf, daySpan, MINUTE_MS, QUARTER_HOUR_MS } from '../../../engine/common/time.ts';
import type { SiteChannel } from '../../../engine/measurements/channels.ts';
import { channelKey, type Measurement, type SourceName } from '../../../engine/measurements/measurement.ts';
import { lengthOf, type Profiles } from '../../../engine/series/profiles.ts';
import { columnsOf } from '../../../engine/site/columns.ts';
import { socOf } from '../../../engine/watch/memory.ts';
import { unverifiedHoldOn } from '../../store/fallbacks.ts';
import {
  hasRun,
  listRuns,
  listWatchedFiles,
  outboxWritesFrom,
  type LiveRun,
  type WatchedFile,
} from '../../store/live.ts';
import { latestMeasurements, measuredProfiles } from '../../store/measurements.ts';
import { readScheduleSummary, type ScheduleState } from '../../store/schedules.ts';
import { currentSite } from '../../store/sites.ts';
import type { LinkStatus } from '../../telemetry/source.ts';
import type { Context } from '../core/context.ts';
import { storedSeries } from '../series/storedSeries.ts';
import { dueMsOf } from './cycle.ts';
import { foldersOf, type Folders } from './folders.ts';
import { operatorOf } from './operator.ts';
import { freshnessOf } from './sources.ts';
import { memoryOf } from './watch.ts';

const SHOWN_RUNS = 100;
const SHOWN_FILES = 20;

export interface ChannelStatus extends Omit<SiteChannel, 'movesWithin'> {
  /** The newest value, and the newest good one. */
  last: Measurement | null;
  good: Measurement | null;
  isStale: boolean;
  /** A frozen charge shows only against the battery's power, so its readings are stored as good. */
  isChargeFrozen: boolean;
}

export interface LiveStatus {
  isRunning: boolean;
  nextCycleMs: number | null;
  /** The first of `links`, as release 1.0.0 gave it. */
  link: LinkStatus | null;
  /** Modbus first, each protocol's in the order of its settings. Empty while live operation is off. */
  links: ({ protocol: SourceName; address: string } & LinkStatus)[];
  /** What holds live operation up, where it could not be stored as an alarm. */
  fault: Text | null;
  folders: Folders;
  channels: ChannelStatus[];
  runs: (LiveRun & { state: ScheduleState | null })[];
  files: WatchedFile[];
  outbox: ReturnType<typeof outboxWritesFrom>;
  /** Today's, where it stands in the outbox for want of any schedule. */
  unverifiedHold: { day: string; timeMs: number; isWritten: boolean } | null;
}

export function liveStatusOf(context: Context, siteId: number): LiveStatus {
  const { db } = context;
  const nowMs = context.nowMs();
  const site = currentSite(db, siteId);
  const live = operatorOf(context).liveOf(siteId);
  const cycle = operatorOf(context).cycleOf(siteId);
  const dueMs = dueMsOf(live, nowMs);
  const nextMs = hasRun(db, siteId, 'cycle', String(dueMs)) ? dueMs + live.settings.cycleMinutes * MINUTE_MS : dueMs;
  const latest = new Map(latestMeasurements(db, siteId, nowMs, true).map((one) => [channelKey(one), one]));
  const memory = memoryOf(db, siteId);
  const hold = unverifiedHoldOn(db, siteId, dayOf(nowMs, site.timeZone));
  const links = (cycle?.sources ?? []).flatMap(({ name, link }) =>
    link ? [{ protocol: name, address: link.address, ...link.status }] : [],
  );
  return {
    isRunning: cycle !== undefined,
    nextCycleMs: cycle ? nextMs : null,
    link: cycle?.sources.find(({ link }) => link)?.link?.status ?? null,
    links,
    fault: cycle?.fault ?? null,
    folders: foldersOf(context, siteId),
    channels: freshnessOf(live, [...latest.values()]).map(({ channel, good = null, isStale }) => {
      const { quantity, name, label, min, max, isWhole, units, nominalKw, nominalKv, isBasic, accuracy } = channel;
      const last = latest.get(channelKey(channel)) ?? null;
      return {
        quantity,
        name,
        label,
        min,
        max,
        isWhole,
        units,
        nominalKw,
        nominalKv,
        isBasic,
        accuracy,
        last,
        good,
        isStale,
        isChargeFrozen: quantity === 'soc' && socOf(memory, name) !== undefined,
      };
    }),
    runs: listRuns(db, siteId, SHOWN_RUNS).map((run) => ({
      ...run,
      state: run.scheduleId === null ? null : readScheduleSummary(db, run.scheduleId).state,
    })),
    files: listWatchedFiles(db, siteId, SHOWN_FILES),
    outbox: outboxWritesFrom(db, siteId, dayOf(nowMs, site.timeZone)),
    unverifiedHold: hold ? { day: hold.day, timeMs: hold.timeMs, isWritten: hold.path !== undefined } : null,
  };
}

interface MeasuredDay {
  timesMs: number[];
  /** By quarter-hour and kind, in kW; null where any column of the kind has no value. */
  kinds: { kind: 'load' | 'pv' | 'wind'; forecastKw: (number | null)[]; measuredKw: (number | null)[] }[];
}

/** Today's measurements beside the day-ahead forecast. */
export function measuredDayOf(context: Context, siteId: number): MeasuredDay {
  const site = currentSite(context.db, siteId);
  const day = dayOf(context.nowMs(), site.timeZone);
  const { fromMs, toMs } = daySpan(day, site.timeZone);
  const columns = columnsOf(site);
  const forecast = storedSeries(context.db, { siteId, site }, 'forecast', day, day);
  const measured = measuredProfiles(context.db, siteId, fromMs, toMs, Object.keys(forecast.columns));
  const timesMs = Array.from({ length: lengthOf(forecast) }, (_, i) => fromMs + i * QUARTER_HOUR_MS);
  const kinds = (['load', 'pv', 'wind'] as const).flatMap((kind) => {
    const own = columns.filter((column) => column.kind === kind);
    const totalKw = (profiles: Profiles): (number | null)[] =>
      timesMs.map((_, i) => {
        const kw = own.reduce((total, { name, nominalKw }) => total + nominalKw * profiles.columns[name][i], 0);
        return Number.isNaN(kw) ? null : kw;
      });
    return own.length ? [{ kind, forecastKw: totalKw(forecast), measuredKw: totalKw(measured) }] : [];
  });
  return { timesMs, kinds };
}
