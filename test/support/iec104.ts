import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** A peer that is told byte by byte what to say. It shares no code with the product. */

export const U = {
  start: '680407000000',
  started: '68040b000000',
  stop: '680413000000',
  stopped: '680423000000',
  test: '680443000000',
  tested: '680483000000',
};

export const littleEndian = (value: number, bytes: number) =>
  Buffer.from(new Uint32Array([value]).buffer).toString('hex', 0, bytes);
export const float = (value: number) => Buffer.from(new Float32Array([value]).buffer).toString('hex');
export const sFrame = (received: number) => `68040100${littleEndian(2 * received, 2)}`;
export const iFrame = (sent: number, received: number, asdu: string) =>
  `68${littleEndian(4 + asdu.length / 2, 1)}${littleEndian(2 * sent, 2)}${littleEndian(2 * received, 2)}${asdu}`;

/** `objects` are each an address and its element. */
export const unit = (type: number, cause: number, objects: [number, string][], commonAddress = 1) =>
  [type, objects.length, cause, 0].map((byte) => littleEndian(byte, 1)).join('') +
  littleEndian(commonAddress, 2) +
  objects.map(([address, element]) => littleEndian(address, 3) + element).join('');

export const interrogation = (cause = 6, commonAddress = 1) => unit(100, cause, [[0, '14']], commonAddress);

/** CP56Time2a of a clock's reading, such as `2026-06-18T10:00:00.250`. */
export function tag(clock: string, { isSummer = false, isInvalid = false } = {}) {
  const [year, month, day, hour, minute, second] = clock.split(/[-T:]/).map(Number);
  const bytes = [minute + 128 * Number(isInvalid), hour + 128 * Number(isSummer), day, month, year - 2000];
  return littleEndian(Math.round(1000 * second), 2) + Buffer.from(bytes).toString('hex');
}

export class WirePeer {
  /** Everything that has come, a frame at a time. */
  readonly frames: string[] = [];
  isClosed = false;
  onFrame?: (hex: string) => void;
  readonly socket: Socket;
  private sent = 0;

  constructor(socket: Socket) {
    this.socket = socket.setNoDelay();
    let rest = Buffer.alloc(0);
    socket.on('error', () => socket.destroy()).on('close', () => (this.isClosed = true));
    socket.on('data', (chunk: Buffer) => {
      for (
        rest = Buffer.concat([rest, chunk]);
        rest.length >= 2 && rest.length >= rest[1] + 2;
        rest = rest.subarray(rest[1] + 2)
      ) {
        this.frames.push(rest.toString('hex', 0, rest[1] + 2));
        this.onFrame?.(this.frames.at(-1)!);
      }
    });
  }

  /** The ASDUs of the I-frames that have come. */
  get units() {
    return this.frames.filter((hex) => parseInt(hex.slice(4, 6), 16) % 2 === 0).map((hex) => hex.slice(12));
  }

  say(hex: string) {
    this.socket.write(Buffer.from(hex, 'hex'));
  }

  /** Numbers them, and acknowledges all that has come. */
  send(...asdus: string[]) {
    this.say(asdus.map((asdu) => iFrame(this.sent++ % 32_768, this.units.length % 32_768, asdu)).join(''));
  }
}

export async function wireClient(port: number, localAddress = '127.0.0.1') {
  const socket = connect({ host: '127.0.0.1', port, localAddress });
  const peer = new WirePeer(socket);
  await once(socket, 'connect');
  return peer;
}

async function listen(accept: (socket: Socket) => void) {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    accept(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      for (const socket of sockets) socket.destroy();
      await new Promise((closed) => server.close(closed));
    },
  };
}

/** Confirms starts and tests, and answers each interrogation with `answer`, until it is made silent. */
export async function wireStation(answer: () => string[]) {
  const state = { peers: [] as WirePeer[], isSilent: false, answer };
  const server = await listen((socket) => {
    const peer = new WirePeer(socket);
    state.peers.push(peer);
    peer.onFrame = (hex) => {
      if (state.isSilent) return;
      if (hex === U.start) peer.say(U.started);
      else if (hex === U.test) peer.say(U.tested);
      else if (hex.slice(12, 14) === '64') peer.send(...state.answer());
    };
  });
  return Object.assign(state, server);
}

export const answerWith = (...units: string[]) => [interrogation(7), ...units, interrogation(10)];

export type RelayFault = 'none' | 'dropped' | 'silent' | 'garbled';

/** A loopback relay in front of a station on loopback, which breaks on demand. `onBytes` sees all that passes. */
export async function relayTo(port: number, onBytes?: (bytes: Buffer, isFromStation: boolean) => void) {
  const state = { fault: 'none' as RelayFault, connections: 0 };
  const server = await listen((client) => {
    state.connections++;
    const station = connect({ host: '127.0.0.1', port, noDelay: true });
    for (const [from, to] of [
      [client, station],
      [station, client],
    ]) {
      from.on('error', () => from.destroy()).on('close', () => to.destroy());
      from.on('data', (bytes: Buffer) => {
        onBytes?.(bytes, from === station);
        if (state.fault === 'dropped') client.resetAndDestroy();
        else if (state.fault !== 'silent')
          to.write(state.fault === 'garbled' && from === station ? bytes.subarray(1) : bytes);
      });
    }
  });
  return Object.assign(state, server);
}
