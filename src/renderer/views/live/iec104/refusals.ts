import { ServiceError } from '../../../client/client.ts';
import { say, sentences } from '../../../i18n.ts';
import type { PointField, RowFault } from './pointRows.ts';

/** What the service said of points. With `link`, a fault of another link's points is passed over. */
export function refusalsOf(error: unknown, link?: number): RowFault[] {
  if (!(error instanceof ServiceError)) return [];
  return error.failure.faults.flatMap(({ path = [], cause, cure }) => {
    const [owner, list, index, field] = [undefined, ...path].slice(-4);
    if (list !== 'points' || typeof index !== 'number' || (typeof owner === 'number' && owner !== link)) return [];
    return { index, field: field as PointField, message: sentences(say(cause), say(cure)) };
  });
}
