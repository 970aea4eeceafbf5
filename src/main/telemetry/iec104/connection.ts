import type { Socket } from 'node:net';
import { Session, type Breach, type SessionEnds } from './session.ts';

const CHECK_MS = 50;
/** A peer that asks and never reads must not fill the memory. */
const MOST_UNSENT_BYTES = 4 * 2 ** 20;

export type Ending = Breach | 'closed';

type Handlers = Pick<SessionEnds, 'role' | 'parameters' | 'onStarted' | 'onAsdu'> & {
  /** Called once, unless this end closed it. */
  onEnd: (ending: Ending) => void;
};

export interface Connection {
  session: Session;
  close: () => void;
}

/** Runs a session over a socket that is open. */
export function connectionOver(socket: Socket, { onEnd, ...handlers }: Handlers): Connection {
  let isOpen = true;
  const close = (): void => {
    if (!isOpen) return;
    isOpen = false;
    clearInterval(timer);
    session.end();
    socket.destroy();
  };
  const end = (ending: Ending): void => {
    if (!isOpen) return;
    close();
    onEnd(ending);
  };
  const session = new Session({
    ...handlers,
    steadyMs: () => performance.now(),
    write: (bytes) => (socket.writableLength > MOST_UNSENT_BYTES ? socket.destroy() : socket.write(bytes)),
    onBreach: end,
  });
  // After a pause of this process, what arrived meanwhile is read before any timer is judged.
  const timer = setInterval(() => setImmediate(() => session.checkTimers()), CHECK_MS);
  socket.setNoDelay().on('data', (chunk: Buffer) => session.receive(chunk));
  socket.on('error', () => end('closed')).on('close', () => end('closed'));
  return { session, close };
}
