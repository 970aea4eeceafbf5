import type { Pin } from '../../engine/dispatch/problem.ts';
import type { HoldOrders } from '../../engine/realtime/hold.ts';
import { readSetting, writeSetting } from './database.ts';
import { activeScheduleOn, listSchedules, type Fallback } from './schedules.ts';
import type { Database } from './sql.ts';

/** A hold that could not be verified, and so is no schedule. A site keeps its latest. */
export interface UnverifiedHold {
  day: string;
  timeMs: number;
  orders: HoldOrders;
  pins: Pin[];
  /** The site version and the forecast that were tried. */
  inputs: string;
  /** Where it has been written. */
  path?: string;
}

export const readUnverifiedHold = (db: Database, siteId: number): UnverifiedHold | undefined =>
  readSetting(db, `live.${siteId}.hold`) as UnverifiedHold | undefined;

/** Undefined once the day has an active schedule. */
export function unverifiedHoldOn(db: Database, siteId: number, day: string): UnverifiedHold | undefined {
  const hold = readUnverifiedHold(db, siteId);
  return hold?.day === day && !activeScheduleOn(db, siteId, day) ? hold : undefined;
}

export const saveUnverifiedHold = (db: Database, siteId: number, hold: UnverifiedHold): void =>
  writeSetting(db, `live.${siteId}.hold`, hold);

/** The fallback that a day's active schedule rests on. What follows one automatically is a proposal that nobody approved. */
export function fallbackOn(db: Database, siteId: number, day: string): Fallback | undefined {
  const versions = listSchedules(db, siteId, day);
  const own = versions.find(({ state }) => state === 'active')?.decision?.fallback;
  const approvals = versions.flatMap(({ decision }) => (decision?.verdict === 'approved' ? decision : []));
  if (own || approvals.some(({ operator }) => operator !== null)) return own;
  return approvals.some(({ fallback }) => fallback) ? 'proposal' : undefined;
}
