import { DAY_MS, MINUTE_MS, QUARTER_HOUR_MS, type Span } from '../../common/time.ts';
import { fillShortGaps, LONGEST_FILLED_MINUTES } from '../../series/gaps.ts';
import type { Profiles } from '../../series/profiles.ts';
import { dropMeterFaults, type MeterFault } from '../meterFaults.ts';
import { fillSilentNights } from './nights.ts';
import type { DayAheadRequest } from './request.ts';

/** A year, and the weeks that followed the same day last year. */
export const MAX_HISTORY_DAYS = 400;

/** What was known of one column at the issue time, with its faults left out. */
export interface History extends Span {
  /** Usable readings, in days. */
  days: number;
  /** The stretches of over an hour, between readings, for which the file has none. */
  gaps: Span[];
  faults: (Span & Pick<MeterFault, 'cause'>)[];
  /** The mean of the readings in the quarter-hour from an instant; NaN if it has none. */
  at: (timeMs: number) => number;
}

function quarterReader(values: Float64Array, { startMs, stepMinutes }: Omit<Profiles, 'columns'>): History['at'] {
  const stepMs = stepMinutes * MINUTE_MS;
  return (timeMs) => {
    const from = (timeMs - startMs) / stepMs;
    const to = Math.min(values.length, from + QUARTER_HOUR_MS / stepMs);
    let total = 0;
    let covered = 0;
    for (let i = Math.max(0, Math.floor(from)); i < to; i++) {
      if (Number.isNaN(values[i])) continue;
      const share = Math.min(to, i + 1) - Math.max(from, i);
      total += share * values[i];
      covered += share;
    }
    return total / covered;
  };
}

/** The only reader of a request's history, so nothing else can see past the issue time. */
export function historyOf({ history, issuedMs }: DayAheadRequest, column: DayAheadRequest['columns'][number]): History {
  const { stepMinutes } = history;
  const stepMs = stepMinutes * MINUTE_MS;
  const all = Object.hasOwn(history.columns, column.name) ? history.columns[column.name] : new Float64Array();
  const ended = all.subarray(0, Math.max(0, Math.floor((issuedMs - history.startMs) / stepMs)));
  const isRead = (value: number): boolean => !Number.isNaN(value);
  const end = ended.findLastIndex(isRead) + 1;
  const start = Math.max(0, end - Math.ceil((MAX_HISTORY_DAYS * DAY_MS) / stepMs));
  const values = ended.slice(start, end);
  const timeOf = (sample: number): number => history.startMs + (start + sample) * stepMs;
  const unread = fillShortGaps(values, stepMinutes, 'none');
  const faults = dropMeterFaults(values, column.kind, stepMinutes);
  if (column.kind === 'pv') fillSilentNights(values, stepMinutes);
  const gaps = unread.filter(
    ({ from, to }) =>
      from > 0 && values.subarray(from, to).filter(Number.isNaN).length * stepMinutes > LONGEST_FILLED_MINUTES,
  );
  let usable = 0;
  for (let i = 0; i < values.length; i++) if (isRead(values[i])) usable++;
  return {
    fromMs: timeOf(Math.max(0, values.findIndex(isRead))),
    toMs: timeOf(values.findLastIndex(isRead) + 1),
    days: (usable * stepMs) / DAY_MS,
    gaps: gaps.map(({ from, to }) => ({ fromMs: timeOf(from), toMs: timeOf(to) })),
    faults: faults.map(({ cause, from, to }) => ({ cause, fromMs: timeOf(from), toMs: timeOf(to) })),
    at: quarterReader(values, { startMs: timeOf(0), stepMinutes }),
  };
}
