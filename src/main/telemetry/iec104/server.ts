import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { LOOPBACK } from '../host.ts';
import { interrogationAnswer, refusalOf } from './answers.ts';
import { CAUSE, decodeAsdu, encodeValues, type ServedValue } from './asdu.ts';
import { connectionOver, type Connection } from './connection.ts';
import { USUAL_PARAMETERS, type Parameters } from './parameters.ts';
import { isLoopback, peerFilter } from './peers.ts';
import { TagZone } from './timeTag.ts';

const MOST_CONNECTIONS = 16;
/** A peer that asks faster than it acknowledges is dropped once this many units wait for it. */
const MOST_WAITING = 10_000;

export interface StationOptions extends Partial<Parameters> {
  host?: string;
  /** 0 picks a free one. */
  port: number;
  commonAddress?: number;
  /** With none, only this computer may connect. */
  allowedPeers?: string[];
  timeZone: string;
  nowMs: () => number;
  /** What the station holds now, in the order in which it is sent. */
  values: () => ServedValue[];
  onEvent?: (event: StationEvent) => void;
}

export type StationEvent =
  | { type: 'started' | 'left' | 'peerRefused'; peer: string }
  | { type: 'commandRefused'; peer: string; commandType: number };

export interface StationServer {
  port: number;
  /** The addresses of the peers that have started data transfer. */
  peers: () => string[];
  /** Sends each peer what has changed since it was last told, with time tags. */
  publish: () => void;
  close: () => Promise<void>;
}

interface Peer extends Connection {
  address: string;
  told: Map<number, ServedValue>;
}

const byAddress = (values: ServedValue[]): Map<number, ServedValue> =>
  new Map(values.map((value) => [value.address, { ...value }]));

/** A read-only station: it answers a general interrogation, reports changes, and refuses everything else. */
export async function serveStation(options: StationOptions): Promise<StationServer> {
  const { host = LOOPBACK, commonAddress = 1, allowedPeers = [], values, onEvent } = options;
  const isAllowed = allowedPeers.length ? peerFilter(allowedPeers) : isLoopback;
  const zone = new TagZone(options.timeZone);
  const peers = new Set<Peer>();

  function drop(peer: Peer): void {
    peer.close();
    if (peers.delete(peer)) onEvent?.({ type: 'left', peer: peer.address });
  }

  function answer(peer: Peer, bytes: Buffer): void {
    const request = decodeAsdu(bytes);
    if (!request) return;
    if (peer.session.backlog > MOST_WAITING) return drop(peer);
    const refusal = refusalOf(request, commonAddress);
    if (refusal) {
      peer.session.send([refusal]);
      return onEvent?.({ type: 'commandRefused', peer: peer.address, commandType: request.type });
    }
    const now = values();
    peer.told = byAddress(now);
    peer.session.send(interrogationAnswer(request, commonAddress, now));
  }

  function accept(socket: Socket): void {
    const address = (socket.remoteAddress ?? '').replace(/^::ffff:(?=\d+\.)/, '');
    if (!isAllowed(address) || peers.size >= MOST_CONNECTIONS) {
      socket.destroy();
      return isAllowed(address) ? undefined : onEvent?.({ type: 'peerRefused', peer: address });
    }
    const peer: Peer = {
      address,
      told: byAddress(values()),
      ...connectionOver(socket, {
        role: 'station',
        parameters: { ...USUAL_PARAMETERS, ...options },
        onStarted: () => onEvent?.({ type: 'started', peer: address }),
        onAsdu: (bytes) => answer(peer, bytes),
        onEnd: () => drop(peer),
      }),
    };
    peers.add(peer);
  }

  function publish(): void {
    // A peer that lags is told once it has caught up, and then only the newest.
    const ready = [...peers].filter(({ session }) => session.isStarted && session.backlog === 0);
    if (!ready.length) return;
    const [now, tag] = [values(), zone.tagAt(options.nowMs())];
    for (const { session, told } of ready) {
      const changes = now.filter(({ address, value, isInvalid }) => {
        const known = told.get(address);
        return !Object.is(known?.value, value) || known?.isInvalid !== isInvalid;
      });
      for (const change of changes) told.set(change.address, { ...change });
      session.send(encodeValues(changes, { commonAddress, cause: CAUSE.spontaneous }, tag));
    }
  }

  const server = createServer(accept);
  await once(server.listen({ host, port: options.port }), 'listening');
  // Accepting can fail, as when the process is out of file handles. The peer tries again.
  server.on('error', () => undefined);
  return {
    port: (server.address() as AddressInfo).port,
    peers: () => [...peers].flatMap(({ address, session }) => (session.isStarted ? [address] : [])),
    publish,
    close: async () => {
      for (const peer of peers) peer.close();
      peers.clear();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
