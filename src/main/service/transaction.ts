import { inTransaction } from '../store/sql.ts';
import { perService, type Context } from './context.ts';
import type { ServiceEvent } from './protocol.ts';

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
