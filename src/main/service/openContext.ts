import { openLog } from '../log.ts';
import { openDatabase } from '../store/database.ts';
import type { Context } from './context.ts';
import { Pool } from './pool.ts';
import type { ServiceEvent } from './protocol.ts';

export interface ContextOptions {
  dataDir: string;
  nowMs?: () => number;
  threads?: number;
}

/** The store, the pool and the events of one data folder: all that a command needs to keep a record. */
export function openContext({ dataDir, nowMs = Date.now, threads }: ContextOptions): {
  context: Context;
  close: () => Promise<void>;
} {
  const listeners = new Set<(event: ServiceEvent) => void>();
  const cleanUps: Parameters<Context['onClose']>[0][] = [];
  const context: Context = {
    db: openDatabase(dataDir),
    dataDir,
    nowMs,
    pool: new Pool(threads),
    log: openLog(dataDir, nowMs),
    emit(event) {
      for (const listener of [...listeners]) {
        // The record is already stored, so its caller must not be told that it failed.
        try {
          listener(event);
        } catch (error) {
          context.log.error(`A listener to "${event.type}" failed.`, error);
        }
      }
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    onClose: (cleanUp) => void cleanUps.push(cleanUp),
  };

  async function closeAll(): Promise<void> {
    for (let cleanUp; (cleanUp = cleanUps.pop());) {
      try {
        await cleanUp();
      } catch (error) {
        context.log.error('Closing a part of the service failed.', error);
      }
    }
    listeners.clear();
    await context.pool.close();
    context.db.close();
  }

  let closing: Promise<void> | undefined;
  return { context, close: () => (closing ??= closeAll()) };
}
