import { getCurrentScope, onScopeDispose } from 'vue';
import type { ServiceEvent } from '../../main/service/core/events.ts';
import type { Failure } from '../../main/service/core/failure.ts';
import type { InputOf, OperationName, OutputOf } from '../../main/service/protocol.ts';
import { say, sentences } from '../i18n.ts';
import { transport } from './transport.ts';

export class ServiceError extends Error {
  readonly failure: Failure;

  constructor(failure: Failure) {
    super(failure.message.en);
    this.failure = failure;
  }
}

export async function call<Name extends OperationName>(
  name: Name,
  input: InputOf<Name>,
  jobId?: string,
): Promise<OutputOf<Name>> {
  // Vue's proxies cannot cross the desktop bridge; plain JSON can.
  const reply = await transport.call({ name, input: JSON.parse(JSON.stringify(input)), jobId });
  if (!reply.ok) throw new ServiceError(reply.error);
  return reply.value as OutputOf<Name>;
}

type Listener = (event: ServiceEvent) => void;
const listeners = new Set<Listener>();

transport.subscribe((event) => listeners.forEach((listener) => listener(event)));

/** Inside a component or a store, listening ends with it. */
export function onEvent(listener: Listener): void {
  listeners.add(listener);
  if (getCurrentScope()) onScopeDispose(() => listeners.delete(listener));
}

/** What the service said of the field whose path ends so. */
export function faultAt(error: unknown, ...ending: (string | number)[]): string | undefined {
  if (!(error instanceof ServiceError)) return undefined;
  const fault = error.failure.faults.find(({ path = [] }) => path.slice(-ending.length).join() === ending.join());
  return fault && sentences(say(fault.cause), say(fault.cure));
}
