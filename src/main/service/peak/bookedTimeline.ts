import { withBookings } from '../../../engine/history/peakBookings.ts';
import type { TimelinePeriod } from '../../../engine/history/timeline.ts';
import { readSchedule, readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import type { Database } from '../../store/sql.ts';

/** `readTimeline`, with the demand charge marked in the schedule's own periods too. */
export const readBookedTimeline = (db: Database, id: number): TimelinePeriod[] =>
  readTimeline(db, id, withBookings(readScheduleInputs(db, id).problem, readSchedule(db, id)));
