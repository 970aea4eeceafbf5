import type { Text } from '../../../engine/common/text.ts';
import type { SolveProgress } from '../../../engine/dispatch/solver.ts';
import type { Alarm } from '../../store/alarms.ts';

/** What a screen should read again. */
export type Subject =
  | 'all'
  | 'sites'
  | 'profiles'
  | 'schedules'
  | 'alarms'
  | 'measurements'
  | 'forecasts'
  | 'replays'
  | 'live'
  | 'station'
  | 'backups'
  | 'storage'
  | 'shifts';

export type ServiceEvent =
  | ({ type: 'progress'; jobId: string } & SolveProgress)
  | { type: 'changed'; subject: Subject; siteId?: number }
  | { type: 'activated'; siteId: number; scheduleId: number }
  | { type: 'restored' }
  | { type: 'draftDiscarded'; draftId: string }
  | { type: 'liveNote'; siteId: number; note: Text }
  | { type: 'training'; event: ServiceEvent }
  | { type: 'alarm'; alarm: Alarm };
