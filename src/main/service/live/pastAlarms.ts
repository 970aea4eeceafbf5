import type { AlarmCondition } from '../../../engine/alarms/condition.ts';
import { causeOf, pastKey, worstFirst, worstOf, type RatedCondition } from '../../../engine/alarms/episodes.ts';
import { text } from '../../../engine/common/text.ts';
import { HOUR_MS, isoTime, shownTime } from '../../../engine/common/time.ts';
import { PRESENT_WITHIN_MS } from '../../../engine/watch/moment.ts';
import {
  findStandingAlarm,
  listAlarms,
  listOpenAlarms,
  markAlarmCleared,
  readAlarm,
  readCondition,
  restateAlarm,
  type Alarm,
} from '../../store/alarms.ts';
import { readSiteSummary } from '../../store/sites.ts';
import { beginEpisode, endEpisode, noteEarlierReading } from '../alarms/alarms.ts';
import { reviewShelf } from '../alarms/shelving.ts';
import { record } from '../core/context.ts';
import type { Live } from './settings.ts';

/** Readings further apart than this say nothing of the time between them. */
const LONGEST_STEP_MS = HOUR_MS;

/** The alarms that the readings of one instant call for. */
export interface Seen {
  timeMs: number;
  /** A file's row is a mean over a period, and is judged at that period's end. What it shows held from this start. */
  startMs: number;
  alarms: RatedCondition[];
}

interface Episode {
  cause: string;
  fromMs: number;
  /** The first reading without it, or else the last one with it. */
  toMs: number;
  isSeenToClear: boolean;
  readings: { timeMs: number; alarm: RatedCondition }[];
}

const isGrave = ({ kind, priority }: AlarmCondition): boolean =>
  kind === 'voltage' || kind === 'loading' || priority === 'high';

function episodesOf(seen: Seen[]): Episode[] {
  const episodes: Episode[] = [];
  let running: Episode[] = [];
  for (const { timeMs, alarms } of seen) {
    const before = running.filter(({ toMs }) => timeMs - toMs <= LONGEST_STEP_MS);
    running = alarms.map((alarm) => {
      const known = before.find(({ cause }) => cause === alarm.key);
      const episode = known ?? { cause: alarm.key, fromMs: timeMs, toMs: timeMs, isSeenToClear: false, readings: [] };
      if (!known) episodes.push(episode);
      episode.readings.push({ timeMs, alarm });
      return episode;
    });
    for (const episode of before) Object.assign(episode, { toMs: timeMs, isSeenToClear: !running.includes(episode) });
  }
  return episodes.filter(({ readings }) => readings.some(({ alarm }) => isGrave(alarm)));
}

const startOfRow = (seen: Seen[], endMs: number): number =>
  seen.find(({ timeMs }) => timeMs === endMs)?.startMs ?? endMs;

function inRealTimes(seen: Seen[], episode: Episode): Episode {
  const { fromMs, toMs, isSeenToClear, readings } = episode;
  const lastMs = readings[readings.length - 1].timeMs;
  return {
    ...episode,
    fromMs: startOfRow(seen, fromMs),
    toMs: isSeenToClear ? Math.max(lastMs, startOfRow(seen, toMs)) : toMs,
  };
}

function conditionOf({ context, siteId }: Live, { cause, fromMs, readings }: Episode): RatedCondition {
  const [{ timeMs, alarm: worst }] = readings.toSorted((a, b) => worstFirst(a.alarm, b.alarm));
  const at = shownTime(isoTime(timeMs, readSiteSummary(context.db, siteId).timeZone));
  return {
    ...worst,
    key: pastKey(cause, fromMs),
    message: text(`As read at ${at}: ${worst.message.en}`, `${at} 的量测：${worst.message.zh}`),
    advice: text(
      'This was read earlier. Check how things stand now, and why it happened.',
      '这是此前的量测。请核实当前状态，并查明原因。',
    ),
  };
}

/** The record of an episode that an earlier file left unfinished, just before this one begins. */
const unfinishedBefore = ({ context, siteId }: Live, { cause, fromMs }: Episode): Alarm | undefined =>
  listOpenAlarms(context.db, siteId).find(
    ({ key, ending, clearedMs }) =>
      key !== cause &&
      causeOf({ key }) === cause &&
      ending === 'unmeasured' &&
      clearedMs !== null &&
      clearedMs <= fromMs &&
      fromMs - clearedMs <= LONGEST_STEP_MS,
  );

function recordEpisode(live: Live, episode: Episode, mayContinue: boolean): void {
  const { context, siteId } = live;
  const { db } = context;
  const { fromMs, toMs, isSeenToClear } = episode;
  const condition = conditionOf(live, episode);
  const earlier = mayContinue ? unfinishedBefore(live, episode) : undefined;
  const ending = isSeenToClear ? null : 'unmeasured';
  if (listAlarms(db, siteId, { fromMs, toMs: fromMs + 1 }, 1000).some(({ key }) => key === condition.key)) return;
  record(context, (announce) => {
    if (!earlier) return endEpisode(context, beginEpisode(context, siteId, condition, fromMs), toMs, ending);
    restateAlarm(db, earlier.id, worstOf([condition, readCondition(db, earlier)]), null);
    reviewShelf(context, { ...earlier, ...condition });
    if (isSeenToClear) endEpisode(context, earlier.id, toMs, null);
    else markAlarmCleared(db, earlier.id, toMs, ending);
    announce({ type: 'changed', subject: 'alarms', siteId });
  });
}

/** The alarm watch judges the latest reading. The earlier ones tell when the episode began, and how bad it has been. */
function recordStart(live: Live, { cause, readings }: Episode, startMs: number): void {
  const { context, siteId } = live;
  const [latest, ...earlier] = readings.map(({ alarm }) => alarm).reverse();
  if (!earlier.length) return;
  const standing =
    findStandingAlarm(context.db, siteId, cause) ??
    readAlarm(context.db, beginEpisode(context, siteId, latest, startMs));
  noteEarlierReading(context, standing, worstOf(earlier));
}

/**
 * A file may show a broken limit or a dead section that was over, or long ago, by the time it came. Each episode is
 * recorded with its own times, as an alarm that has already cleared and so waits to be acknowledged. `seen` is oldest
 * first.
 */
export function recordPastAlarms(live: Live, seen: Seen[]): void {
  const { context, siteId } = live;
  for (const episode of episodesOf(seen)) {
    const { cause, fromMs, toMs, isSeenToClear, readings } = episode;
    const mayContinue = fromMs === seen[0].timeMs;
    const standing = mayContinue ? findStandingAlarm(context.db, siteId, cause) : undefined;
    if (!isSeenToClear && context.nowMs() - toMs <= PRESENT_WITHIN_MS)
      recordStart(live, episode, startOfRow(seen, fromMs));
    else if (standing && fromMs >= standing.raisedMs - PRESENT_WITHIN_MS)
      noteEarlierReading(context, standing, worstOf(readings.map(({ alarm }) => alarm)));
    else recordEpisode(live, inRealTimes(seen, episode), mayContinue);
  }
}
