import { addDays } from '../../engine/common/time.ts';
import type { Scheme } from '../../engine/realtime/scheme.ts';
import { readSetting, writeSetting } from './database.ts';
import type { ScheduleSummary } from './schedules.ts';
import type { Database } from './sql.ts';

type Sent = { scheduleId: number; day: string; scheme: Scheme }[];

const sentOf = (db: Database, siteId: number): Sent => (readSetting(db, `live.${siteId}.orderSchemes`) ?? []) as Sent;

/**
 * The scheme decides whether renewables are capped. A schedule keeps the one that it first went out under, so that a
 * change of the settings alters no set point that has been approved.
 */
export const orderSchemeOf = (db: Database, { id, siteId }: ScheduleSummary): Scheme | undefined =>
  sentOf(db, siteId).find(({ scheduleId }) => scheduleId === id)?.scheme;

/** Gives the scheme that the schedule then has. Only the newest of each day from the day before `today` is kept. */
export function settleOrderScheme(db: Database, schedule: ScheduleSummary, scheme: Scheme, today: string): Scheme {
  const { id: scheduleId, siteId, day } = schedule;
  const known = orderSchemeOf(db, schedule);
  if (known) return known;
  const others = sentOf(db, siteId).filter((one) => one.day !== day && one.day >= addDays(today, -1));
  writeSetting(db, `live.${siteId}.orderSchemes`, [...others, { scheduleId, day, scheme }]);
  return scheme;
}
