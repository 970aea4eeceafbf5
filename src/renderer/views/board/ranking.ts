import { attentionOf } from '../../../engine/alarms/attention.ts';
import type { BoardRow } from '../../../main/service/board/board.ts';
import { verdictOf } from '../overview/concerns.ts';

const TONES = ['alarm', 'warning', 'info', 'normal'];

export interface RankedRow extends BoardRow {
  verdict: ReturnType<typeof verdictOf>;
  attention: ReturnType<typeof attentionOf<BoardRow['alarms'][number]>>;
  /** From 0, the worst. */
  rank: number;
}

/** A feeder in trouble comes before one that only waits for a signature. Lower is worse. */
function gravityOf({ verdict, attention, now, lastBreach, active, proposals }: Omit<RankedRow, 'rank'>): number[] {
  const standing = (priority: string): number =>
    attention.standing.filter(({ alarm }) => alarm.priority === priority).length;
  const counts = [
    now?.breaches.length || Number(lastBreach !== null),
    standing('high'),
    standing('medium'),
    Number(!active),
    standing('low'),
  ];
  return [TONES.indexOf(verdict.tone), ...[...counts, attention.open.length, proposals.length].map((count) => -count)];
}

export function worstFirst(rows: BoardRow[]): RankedRow[] {
  return rows
    .map((row) => ({ ...row, verdict: verdictOf(row), attention: attentionOf(row.alarms) }))
    .map((row) => ({ row, gravity: gravityOf(row) }))
    .sort(
      (a, b) =>
        a.gravity.map((one, at) => one - b.gravity[at]).find(Boolean) ??
        a.row.site.name.localeCompare(b.row.site.name, undefined, { numeric: true }),
    )
    .map(({ row }, rank) => ({ ...row, rank }));
}
