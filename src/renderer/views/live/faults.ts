import { ServiceError } from '../../client/client.ts';
import { say } from '../../i18n.ts';

/** What the service said of the field whose path ends so. */
export function faultAt(error: unknown, ...ending: (string | number)[]): string | undefined {
  if (!(error instanceof ServiceError)) return undefined;
  const fault = error.failure.faults.find(({ path = [] }) => path.slice(-ending.length).join() === ending.join());
  return fault && `${say(fault.cause)} ${say(fault.cure)}`;
}
