import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import Modbus from 'jsmodbus';
import { LOOPBACK } from '../host.ts';

const ILLEGAL_FUNCTION = 1;
const ILLEGAL_ADDRESS = 2;
const ILLEGAL_VALUE = 3;
const MAX_REGISTERS_A_READ = 125;
const REFUSED = [
  'readCoils',
  'readDiscreteInputs',
  'writeSingleCoil',
  'writeSingleRegister',
  'writeMultipleCoils',
  'writeMultipleRegisters',
];

type Request = Modbus.ModbusTCPRequest<InstanceType<typeof Modbus.requests.ReadInputRegistersRequestBody>>;
type Body = Parameters<typeof Modbus.ModbusTCPResponse.fromRequest>[1];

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
  });
  // Without tables of its own the library hands every request to us, and so lets us refuse as the protocol asks.
  const noTables = { coils: undefined, discrete: undefined, holding: undefined, input: undefined };
  const modbus = new Modbus.ModbusTCPServer(server, noTables);
  const answer = (event: string, bodyOf: (request: Request) => Body): void => {
    modbus.addListener(event, (request: Request, send: (frame: Buffer) => void) =>
      send(Modbus.ModbusTCPResponse.fromRequest(request, bodyOf(request)).createPayload()),
    );
  };
  for (const event of REFUSED) answer(event, (request) => refusal(request, ILLEGAL_FUNCTION));
  for (const event of ['readHoldingRegisters', 'readInputRegisters']) answer(event, (one) => read(one, registers()));

  await once(server.listen(port, LOOPBACK), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    close: async () => {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

const refusal = (request: Request, code: 1 | 2 | 3): Body =>
  new Modbus.responses.ExceptionResponseBody(request.body.fc, code);

function read(request: Request, table: Buffer): Body {
  const { fc, start, count } = request.body;
  if (count < 1 || count > MAX_REGISTERS_A_READ) return refusal(request, ILLEGAL_VALUE);
  if (2 * (start + count) > table.length) return refusal(request, ILLEGAL_ADDRESS);
  const { ReadHoldingRegistersResponseBody, ReadInputRegistersResponseBody } = Modbus.responses;
  const Response = fc === 3 ? ReadHoldingRegistersResponseBody : ReadInputRegistersResponseBody;
  return new Response(2 * count, table.subarray(2 * start, 2 * (start + count)));
}
