import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { LOOPBACK } from '../host.ts';
import { encodeFrame, EXCEPTION_BIT, firstFrame, MAX_REGISTERS_A_READ } from './frames.ts';

const ILLEGAL_FUNCTION = 1;
const ILLEGAL_ADDRESS = 2;
const ILLEGAL_VALUE = 3;

interface RegisterServer {
  port: number;
  close: () => Promise<void>;
}

/** A read-only Modbus TCP server on loopback. It gives `registers()` as both its holding and its input registers. */
export async function serveRegisters(port: number, registers: () => Buffer): Promise<RegisterServer> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket));
    serve(socket, registers);
  });
  await once(server.listen(port, LOOPBACK), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    close: async () => {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

function serve(socket: Socket, registers: () => Buffer): void {
  let bytes: Buffer = Buffer.alloc(0);
  socket.on('drain', () => socket.resume());
  socket.on('data', (chunk: Buffer) => {
    bytes = Buffer.concat([bytes, chunk]);
    // Making the table is slow, so requests that arrive together share one.
    let table: Buffer | undefined;
    for (let next = firstFrame(bytes); next !== 'incomplete'; next = firstFrame(bytes)) {
      if (next === 'garbled') return void socket.destroy();
      bytes = next.rest;
      const pdu = replyTo(next.frame.pdu, () => (table ??= registers()));
      // A client that asks and does not read must not fill the memory with replies.
      if (!socket.write(encodeFrame({ ...next.frame, pdu }))) socket.pause();
    }
  });
}

function replyTo(request: Buffer, registers: () => Buffer): Buffer {
  const [code] = request;
  const refusal = (reason: number): Buffer => Buffer.of(code | EXCEPTION_BIT, reason);
  if (code !== 3 && code !== 4) return refusal(ILLEGAL_FUNCTION);
  if (request.length !== 5) return refusal(ILLEGAL_VALUE);
  const [address, count] = [request.readUInt16BE(1), request.readUInt16BE(3)];
  if (count < 1 || count > MAX_REGISTERS_A_READ) return refusal(ILLEGAL_VALUE);
  const data = registers().subarray(2 * address, 2 * (address + count));
  return data.length < 2 * count ? refusal(ILLEGAL_ADDRESS) : Buffer.concat([Buffer.of(code, data.length), data]);
}
