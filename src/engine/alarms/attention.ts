import { causeOf, rankOf, worstFirst, worstOf, type RatedCondition } from './episodes.ts';

export { LIMIT_KINDS } from './episodes.ts';

interface OpenAlarm extends RatedCondition {
  id: number;
  siteId: number;
  raisedMs: number;
  clearedMs: number | null;
  acknowledgedMs: number | null;
  shelved: object | null;
  worst?: RatedCondition | null;
}

/** The open episodes of one cause at one site. They are shown, counted and acknowledged as one. */
export interface AlarmRow<Alarm> {
  cause: string;
  /** The episode that stands, or else the worst. */
  alarm: Alarm;
  /** Oldest first. */
  episodes: Alarm[];
  /** The worst reading of any episode, if that is worse than what `alarm` says. */
  worse?: RatedCondition;
  isStanding: boolean;
  isUnacknowledged: boolean;
}

export interface AlarmAttention<Alarm> {
  /** The rows that need attention, most pressing first. Their number is "the open alarms" on every screen. */
  open: AlarmRow<Alarm>[];
  /** Those of `open` whose cause is still there. */
  standing: AlarmRow<Alarm>[];
  /** Those of `standing` that nobody has acknowledged. */
  fresh: AlarmRow<Alarm>[];
  /** In none of the lists above. While there is one, no screen may say that all is well. */
  shelved: AlarmRow<Alarm>[];
}

function rowOf<Alarm extends OpenAlarm>(same: Alarm[]): AlarmRow<Alarm> {
  const episodes = same.toSorted((a, b) => a.raisedMs - b.raisedMs || a.id - b.id);
  const standing = episodes.find(({ clearedMs }) => clearedMs === null);
  const alarm = standing ?? worstOf(episodes);
  const worst = worstOf(episodes.map((episode) => episode.worst ?? episode));
  return {
    cause: causeOf(alarm),
    alarm,
    episodes,
    worse: worstFirst(worst, alarm) < 0 ? worst : undefined,
    isStanding: standing !== undefined,
    isUnacknowledged: episodes.some(({ acknowledgedMs }) => acknowledgedMs === null),
  };
}

/** Groups open alarms, of one site or of many, into the rows that every screen shows and counts. */
export function attentionOf<Alarm extends OpenAlarm>(alarms: Alarm[]): AlarmAttention<Alarm> {
  const rows = [...Map.groupBy(alarms, (alarm) => `${alarm.siteId} ${causeOf(alarm)}`).values()]
    .map(rowOf)
    .sort(
      (a, b) =>
        Number(b.isStanding) - Number(a.isStanding) ||
        Number(b.isUnacknowledged) - Number(a.isUnacknowledged) ||
        rankOf(a.alarm) - rankOf(b.alarm) ||
        b.alarm.id - a.alarm.id,
    );
  const open = rows.filter(({ alarm }) => !alarm.shelved);
  const standing = open.filter(({ isStanding }) => isStanding);
  return {
    open,
    standing,
    fresh: standing.filter(({ alarm }) => alarm.acknowledgedMs === null),
    shelved: rows.filter(({ alarm }) => alarm.shelved),
  };
}
