import type { z } from 'zod';
import type { InputFault } from '../../engine/common/inputError.ts';
import type { SolveProgress } from '../../engine/dispatch/solver.ts';
import type { Text } from '../../engine/common/text.ts';
import type { Alarm } from '../store/alarms.ts';
import type { operations } from './operations/index.ts';

type Operations = typeof operations;
export type OperationName = keyof Operations;
export type InputOf<Name extends OperationName> = z.input<Operations[Name]['input']>;
export type OutputOf<Name extends OperationName> = Awaited<ReturnType<Operations[Name]['run']>>;

export interface CallRequest {
  name: string;
  input?: unknown;
  /** Chosen by the caller, to follow `progress` events and to name the call in `jobs.cancel`. */
  jobId?: string;
}

export interface Failure {
  code: 'input' | 'cancelled' | 'busy' | 'failed';
  message: Text;
  /** Filled for `input`. */
  faults: InputFault[];
}

export type Reply = { ok: true; value: unknown } | { ok: false; error: Failure };

/** What a screen should read again. */
export type Subject =
  'all' | 'sites' | 'profiles' | 'schedules' | 'alarms' | 'measurements' | 'forecasts' | 'replays' | 'live' | 'backups';

export type ServiceEvent =
  | ({ type: 'progress'; jobId: string } & SolveProgress)
  | { type: 'changed'; subject: Subject; siteId?: number }
  | { type: 'activated'; siteId: number; scheduleId: number }
  | { type: 'restored' }
  | { type: 'liveNote'; siteId: number; note: Text }
  | { type: 'training'; event: ServiceEvent }
  | { type: 'alarm'; alarm: Alarm };

/** `window.feederdesk` in the desktop window. */
export interface Bridge {
  call: (request: CallRequest) => Promise<Reply>;
  subscribe: (listener: (event: ServiceEvent) => void) => () => void;
}
