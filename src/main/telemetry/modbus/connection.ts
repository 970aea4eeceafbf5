import { Socket } from 'node:net';
import { addressOf } from '../../../engine/common/address.ts';
import { DROPPED, exception, GARBLED, MALFORMED, timeout, unreachable, type ModbusFault } from './faults.ts';
import { encodeFrame, EXCEPTION_BIT, firstFrame, type Frame } from './frames.ts';
import { isBit, type Span } from './registers.ts';

/** Replies to other transactions that are passed over while one request waits. */
const MOST_STRAY_FRAMES = 16;

export interface ModbusAddress {
  host: string;
  port: number;
  timeoutMs: number;
}

export type Answer = { data: Buffer; fault?: undefined } | { data?: undefined; fault: ModbusFault };

/**
 * Sends one read request at a time, and never a write. It connects when asked to read. Bytes that nobody waits for could
 * be taken for the next reply, so it hangs up on them, and after any request that got no proper answer.
 */
export class ModbusConnection {
  private readonly address: ModbusAddress;
  private socket?: Socket;
  private transactionId = 0;
  private isClosed = false;

  constructor(address: ModbusAddress) {
    this.address = address;
  }

  async ask(span: Span): Promise<Answer> {
    const socket = this.socket?.readyState === 'open' ? this.socket : await this.connect();
    if (typeof socket === 'string') return { fault: unreachable(addressOf(this.address), socket) };
    const answer = await this.exchange(socket, span);
    if (answer.fault && answer.fault.kind !== 'exception') socket.destroy();
    return answer;
  }

  close(): void {
    this.isClosed = true;
    this.socket?.destroy();
  }

  /** Resolves to the system's error code if it fails. */
  private async connect(): Promise<Socket | string> {
    if (this.isClosed) return 'ECANCELED';
    const { host, port, timeoutMs } = this.address;
    this.socket?.destroy();
    const socket = (this.socket = new Socket());
    const { promise, resolve } = Promise.withResolvers<Socket | string>();
    const timer = timeLimit(timeoutMs, () => resolve('ETIMEDOUT'));
    socket.on('error', (error: NodeJS.ErrnoException) => resolve(error.code ?? error.message));
    socket.on('close', () => resolve('ECANCELED'));
    // An exchange is the only other listener.
    socket.on('data', () => socket.listenerCount('data') === 1 && socket.destroy());
    socket.connect({ host, port, noDelay: true, keepAlive: true }, () => resolve(socket));
    const result = await promise;
    clearTimeout(timer);
    if (result !== socket) socket.destroy();
    return result;
  }

  private exchange(socket: Socket, span: Span): Promise<Answer> {
    const { timeoutMs } = this.address;
    const transactionId = (this.transactionId = (this.transactionId + 1) & 0xffff);
    let bytes: Buffer = Buffer.alloc(0);
    let strays = 0;
    return new Promise((resolve) => {
      const settle = (answer: Answer): void => {
        clearTimeout(timer);
        socket.off('data', onData).off('close', onClose);
        resolve(answer);
      };
      const onData = (chunk: Buffer): void => {
        bytes = Buffer.concat([bytes, chunk]);
        for (let next = firstFrame(bytes); next !== 'incomplete'; next = firstFrame(bytes)) {
          if (next === 'garbled') return settle({ fault: GARBLED });
          bytes = next.rest;
          if (next.frame.transactionId === transactionId) {
            if (bytes.length) socket.destroy();
            return settle(answerIn(next.frame, span));
          }
          if (++strays > MOST_STRAY_FRAMES) return settle({ fault: GARBLED });
        }
      };
      const onClose = (): void => settle({ fault: DROPPED });
      const onTimeout = (): void =>
        settle({ fault: strays || bytes.length ? GARBLED : timeout(span.unitId, timeoutMs) });
      const timer = timeLimit(timeoutMs, onTimeout);
      socket.on('data', onData).on('close', onClose);
      socket.write(encodeFrame({ transactionId, unitId: span.unitId, pdu: requestOf(span) }));
    });
  }
}

/** After this process has been busy, timers run before sockets are read. What has arrived meanwhile is not late. */
const timeLimit = (ms: number, onTimeout: () => void): NodeJS.Timeout => setTimeout(() => setImmediate(onTimeout), ms);

function requestOf(span: Span): Buffer {
  const pdu = Buffer.of(span.function, 0, 0, 0, 0);
  pdu.writeUInt16BE(span.address, 1);
  pdu.writeUInt16BE(span.count, 3);
  return pdu;
}

/** A device with no gateway before it may go by 0 or 255, whatever it was called. */
const isAnyUnit = (unitId: number): boolean => unitId === 0 || unitId === 255;

function answerIn({ unitId, pdu }: Frame, span: Span): Answer {
  if (unitId !== span.unitId && !isAnyUnit(unitId) && !isAnyUnit(span.unitId)) return { fault: MALFORMED };
  if (pdu[0] === (span.function | EXCEPTION_BIT) && pdu.length >= 2) return { fault: exception(pdu[1]) };
  const size = isBit(span) ? Math.ceil(span.count / 8) : 2 * span.count;
  const isWhole = pdu[0] === span.function && pdu[1] === size && pdu.length === 2 + size;
  return isWhole ? { data: pdu.subarray(2) } : { fault: MALFORMED };
}
