import type { Log } from '../../log.ts';
import { inTransaction, type Database } from '../../store/sql.ts';
import type { ServiceEvent } from './events.ts';
import type { Pool } from './pool.ts';

/** What every operation works with. */
export interface Context {
  /** Read it afresh after each `await`: a restore replaces it. */
  db: Database;
  dataDir: string;
  nowMs: () => number;
  pool: Pool;
  log: Log;
  /** Call it after the transaction that it tells of. */
  emit: (event: ServiceEvent) => void;
  subscribe: (listener: (event: ServiceEvent) => void) => () => void;
  /** Runs as the service closes, last added first, while the database and the pool still work. */
  onClose: (cleanUp: () => void | Promise<void>) => void;
  /** Stops everything and closes the database for `work`, then starts again, whether or not `work` succeeds. */
  whileClosed: <Result>(work: () => Result | Promise<Result>) => Promise<Result>;
}

/** State that a module keeps for each running service, made at its first use and again after a restore. */
export function perService<State>(create: (context: Context) => State): (context: Context) => State {
  const states = new WeakMap<Database, State>();
  return (context) => {
    if (!states.has(context.db)) states.set(context.db, create(context));
    return states.get(context.db) as State;
  };
}

const heldEvents = perService((): ServiceEvent[] => []);

/**
 * Stores all of `work` or none of it. Its events go out once the outermost of these calls has committed, so no
 * listener hears of a record that is then rolled back.
 */
export function record<Result>(context: Context, work: (announce: (event: ServiceEvent) => void) => Result): Result {
  const held = heldEvents(context);
  const heldBefore = held.length;
  let result: Result;
  try {
    result = inTransaction(context.db, () => work((event) => void held.push(event)));
  } catch (error) {
    held.length = heldBefore;
    throw error;
  }
  if (!context.db.inTransaction) for (const event of held.splice(0)) context.emit(event);
  return result;
}

/** Repeats `work` until the service closes. It does not keep the process alive. */
export function repeatEvery(context: Context, intervalMs: number, work: () => unknown): void {
  const timer = setInterval(work, intervalMs).unref();
  context.onClose(() => clearInterval(timer));
}

/** Ticks now and then again until the service closes, which keeps the process alive. A tick that fails is logged. */
export function tickEvery(context: Context, intervalMs: number, work: () => Promise<void>, failure: string): void {
  const tick = (): void => void work().catch((error) => context.log.error(failure, error));
  const timer = setInterval(tick, intervalMs);
  context.onClose(() => clearInterval(timer));
  tick();
}
