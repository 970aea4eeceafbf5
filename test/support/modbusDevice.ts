import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { LOOPBACK } from '../../src/main/telemetry/host.ts';
import { ModbusClient } from '../../src/main/telemetry/modbus/client.ts';
import { registerSchema } from '../../src/main/telemetry/modbus/registers.ts';
import { serveRegisters } from '../../src/main/telemetry/modbus/server.ts';

export const register = (fields: object) => registerSchema.parse({ channel: 'load', address: 0, ...fields });

export function clientOf(port: number, options = {}): ModbusClient {
  const client = new ModbusClient({ host: LOOPBACK, port, timeoutMs: 30_000, ...options });
  onTestFinished(() => client.close());
  return client;
}

export async function ourServer(table: Buffer): Promise<number> {
  const server = await serveRegisters(0, () => table);
  onTestFinished(server.close);
  return server.port;
}

/** A server on loopback that does with each request whatever it is told to. Resolves to its port. */
export async function rawServer(onRequest: (request: Buffer, socket: Socket) => void): Promise<number> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('data', (request: Buffer) => onRequest(request, socket)).on('error', () => socket.destroy());
  });
  await once(server.listen(0, LOOPBACK), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return (server.address() as AddressInfo).port;
}

export const frameFor = (request: Buffer, pdu: number[]): Buffer =>
  Buffer.of(request[0], request[1], 0, 0, 0, 1 + pdu.length, request[6], ...pdu);

interface Asked {
  unitId: number;
  code: number;
  address: number;
  count: number;
}

/** A word or bit, or how the device meets the whole of a request that holds this address. */
type Content = number | { exception: number } | 'silent' | 'hangUp' | 'short';

/** A device that shares no code with the product, and lists what it was asked. */
export async function device(contentAt: (address: number, asked: Asked) => Content) {
  const requests: Asked[] = [];
  const port = await rawServer((request, socket) => {
    const [unitId, code, address, count] = [request[6], request[7], request.readUInt16BE(8), request.readUInt16BE(10)];
    const asked = { unitId, code, address, count };
    requests.push(asked);
    const contents = Array.from({ length: count }, (_, i) => contentAt(address + i, asked));
    const trouble = contents.find((content) => typeof content !== 'number');
    if (trouble === 'silent') return;
    if (trouble === 'hangUp') return void socket.destroy();
    if (trouble)
      return void socket.write(frameFor(request, trouble === 'short' ? [code, 0] : [code + 128, trouble.exception]));
    const values = contents as number[];
    const data =
      code > 2 ? values.flatMap((word) => [(word >> 8) & 255, word & 255]) : Array(Math.ceil(count / 8)).fill(0);
    if (code <= 2) values.forEach((bit, i) => (data[Math.floor(i / 8)] += bit * 2 ** (i % 8)));
    socket.write(frameFor(request, [code, data.length, ...data]));
  });
  /** The requests since it was last called, each as `address+count`. */
  const spans = (): string =>
    requests
      .splice(0)
      .map(({ address, count }) => `${address}+${count}`)
      .join(' ');
  return { port, requests, spans };
}
