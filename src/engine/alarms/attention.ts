import { causeOf, rankOf, worstOf, type RatedCondition } from './episodes.ts';

interface OpenAlarm extends RatedCondition {
  id: number;
  siteId: number;
  raisedMs: number;
  clearedMs: number | null;
  acknowledgedMs: number | null;
  shelved: object | null;
}

/** The open episodes of one cause at one site. They are shown, counted and acknowledged as one. */
export interface AlarmRow<Alarm> {
  /** The episode that stands, or else the worst. */
  alarm: Alarm;
  /** Oldest first. */
  episodes: Alarm[];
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
  return {
    alarm: standing ?? worstOf(episodes),
    episodes,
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
