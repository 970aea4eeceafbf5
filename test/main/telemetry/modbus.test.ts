import { once } from 'node:events';
import OtherModbus from 'modbus-serial';
import { describe, expect, onTestFinished, test } from 'vitest';
import { LOOPBACK } from '../../../src/main/telemetry/host.ts';
import { ModbusPoller } from '../../../src/main/telemetry/modbus/poller.ts';
import { serveRegisters } from '../../../src/main/telemetry/modbus/server.ts';
import { faultyLink } from '../../support/faultyLink.ts';
import { clientOf, ourServer, rawServer, register } from '../../support/modbusDevice.ts';
import * as fc from 'fast-check';

async function otherServer(vector) {
  // That library takes port 0 to mean 502, so a free port is found for it.
  const finder = await serveRegisters(0, () => Buffer.alloc(0));
  await finder.close();
  const server = new OtherModbus.ServerTCP(vector, { host: LOOPBACK, port: finder.port, unitID: 255 });
  await once(server, 'initialized');
  onTestFinished(() => new Promise((closed) => server.close(closed)));
  return finder.port;
}

describe('the frames of the specification', () => {
  // The PDUs of its sections 6.1 to 6.4 and 7, cut to the one value that we ask for.
  test.each([
    [{ function: 1, address: 0x13 }, '0100130001', '010101', { raw: 1 }],
    [{ function: 2, address: 0xc4 }, '0200c40001', '020100', { raw: 0 }],
    [{ function: 3, address: 0x6b }, '03006b0001', '0302022b', { raw: 555 }],
    [{ function: 3, address: 0x6b, type: 'uint32' }, '03006b0002', '0304022b0000', { raw: 555 * 65536 }],
    [{ function: 4, address: 0x08 }, '0400080001', '0402000a', { raw: 10 }],
    [{ function: 1, address: 0x04a1 }, '0104a10001', '8102', { fault: { kind: 'exception' } }],
    [{ function: 3, type: 'float32' }, '0300000002', '0302022b', { fault: { kind: 'malformed' } }],
    [{ function: 3 }, '0300000001', '0402022b', { fault: { kind: 'malformed' } }],
  ])('%j asks %s and takes %s', async (fields, request, reply, expected) => {
    const asked = [];
    const port = await rawServer((frame, socket) => {
      asked.push(frame.subarray(2).toString('hex'));
      socket.write(
        Buffer.from([frame[0], frame[1], 0, 0, 0, 1 + reply.length / 2, 0x11, ...Buffer.from(reply, 'hex')]),
      );
    });
    expect(await clientOf(port).read([register({ ...fields, unitId: 0x11 })])).toMatchObject([expected]);
    expect(asked).toEqual([`0000000611${request}`]);
  });
});

describe('against modbus-serial, a second implementation', () => {
  const WRITERS = {
    int16: ['writeInt16BE', 2, fc.integer({ min: -32768, max: 32767 })],
    uint16: ['writeUInt16BE', 2, fc.nat(65535)],
    int32: ['writeInt32BE', 4, fc.integer()],
    uint32: ['writeUInt32BE', 4, fc.integer({ min: 0, max: 2 ** 32 - 1 })],
    int64: ['writeBigInt64BE', 8, fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })],
    uint64: ['writeBigUInt64BE', 8, fc.bigInt({ min: 0n, max: 2n ** 64n - 1n })],
    float32: ['writeFloatBE', 4, fc.float()],
    float64: ['writeDoubleBE', 8, fc.double()],
  };

  test('our client reads every type, word order, function and unit from its server', async () => {
    const held = new Map();
    const get = (code) => (address, unitId) => held.get(`${code} ${unitId} ${address}`);
    const port = await otherServer({ getHoldingRegister: get(3), getInputRegister: get(4) });
    const typedValue = fc
      .constantFrom(...Object.keys(WRITERS))
      .chain((type) => fc.tuple(fc.constant(type), WRITERS[type][2]));
    const place = fc.record({
      function: fc.constantFrom(3, 4),
      unitId: fc.integer({ min: 1, max: 247 }),
      address: fc.nat(65532),
      wordOrder: fc.constantFrom('highFirst', 'lowFirst'),
    });
    const reads = fc.asyncProperty(typedValue, place, async ([type, value], where) => {
      const [write, size] = WRITERS[type];
      const data = Buffer.alloc(size);
      data[write](value);
      const words = Array.from({ length: size / 2 }, (_, i) => data.readUInt16BE(2 * i));
      if (where.wordOrder === 'lowFirst') words.reverse();
      held.clear();
      words.forEach((word, i) => held.set(`${where.function} ${where.unitId} ${where.address + i}`, word));
      const client = clientOf(port);
      expect(await client.read([register({ ...where, type })])).toMatchObject([{ raw: Number(value) }]);
      client.close();
    });
    await fc.assert(reads, { seed: 7, numRuns: 100 });
  });

  test('bits and several units share a connection, and one refusal spoils no other value', async () => {
    const port = await otherServer({
      getCoil: (address) => address === 9,
      getDiscreteInput: (address) => address !== 9,
      getHoldingRegister: async (address, unitId) => (address ? Promise.reject({ modbusErrorCode: 2 }) : unitId),
    });
    const replies = await clientOf(port).read([
      register({ function: 1, address: 9 }),
      register({ function: 2, address: 9 }),
      register({ address: 1 }),
      register({ unitId: 7 }),
      register({ unitId: 8 }),
    ]);
    expect(replies.map(({ raw }) => raw)).toEqual([1, 0, undefined, 7, 8]);
    expect(replies[2].fault.message.en).toContain('exception 2: illegal data address');
  });

  test('long runs of registers and bits are read whole, in requests that its server takes', async () => {
    const port = await otherServer({ getCoil: (at) => at % 3 === 0, getInputRegister: (at) => (at * 7) % 1000 });
    const words = Array.from({ length: 300 }, (_, i) => register({ function: 4, address: 5 + i }));
    const bits = Array.from({ length: 300 }, (_, i) => register({ function: 1, address: 5 + i }));
    const replies = await clientOf(port).read([...words, ...bits]);
    expect(replies.map(({ raw }) => raw)).toEqual([
      ...words.map(({ address }) => (address * 7) % 1000),
      ...bits.map(({ address }) => Number(address % 3 === 0)),
    ]);
  });

  test('its client reads our server, which refuses writes and unknown addresses', async () => {
    const other = new OtherModbus();
    await other.connectTCP(LOOPBACK, { port: await ourServer(Buffer.from('022b00000064', 'hex')) });
    onTestFinished(() => void other.close(() => {}));
    expect((await other.readHoldingRegisters(0, 3)).data).toEqual([555, 0, 100]);
    expect((await other.readInputRegisters(2, 1)).data).toEqual([100]);
    await expect(other.readInputRegisters(2, 2)).rejects.toMatchObject({ modbusCode: 2 });
    await expect(other.readHoldingRegisters(0, 126)).rejects.toMatchObject({ modbusCode: 3 });
    await expect(other.writeRegister(0, 1)).rejects.toMatchObject({ modbusCode: 1 });
    await expect(other.writeRegisters(0, [1, 2])).rejects.toMatchObject({ modbusCode: 1 });
    await expect(other.writeCoil(0, true)).rejects.toMatchObject({ modbusCode: 1 });
    expect((await other.readHoldingRegisters(0, 1)).data).toEqual([555]);
  });
});

describe('a faulty link', () => {
  async function linked() {
    const link = await faultyLink(await ourServer(Buffer.from('3f000000', 'hex')));
    onTestFinished(link.close);
    return link;
  }
  const half = register({ type: 'float32' });

  test('a reply that comes byte by byte is read whole', async () => {
    const link = await linked();
    link.fault = 'trickle';
    expect(await clientOf(link.port).read([half, half])).toEqual([{ raw: 0.5 }, { raw: 0.5 }]);
  });

  test('a silent unit costs two time-outs, however many registers it has', async () => {
    const link = await linked();
    link.fault = 'silent';
    const registers = [0, 1, 2, 3, 10, 20, 30].map((address) => register({ address }));
    const replies = await clientOf(link.port, { timeoutMs: 150 }).read(registers);
    expect(replies.map(({ fault }) => fault.kind)).toEqual(registers.map(() => 'timeout'));
    expect(link.connections).toBe(2);
  });

  test('a port on which nothing listens any more is named', async () => {
    const link = await linked();
    await link.close();
    const [{ fault }] = await clientOf(link.port).read([half]);
    expect(fault.message.en).toContain(`${LOOPBACK}:${link.port} (ECONNREFUSED)`);
  });

  test('reconnection backs off to a minute, and starts afresh after a success', async () => {
    const link = await linked();
    const poller = new ModbusPoller({
      host: LOOPBACK,
      port: link.port,
      timeoutMs: 30_000,
      pollSeconds: 10,
      registers: [half],
    });
    onTestFinished(() => poller.close());
    const attempts = [];
    for (let second = 0; second < 215; second++) {
      link.fault = second < 150 || second >= 200 ? 'dropped' : 'none';
      if (!poller.isDue(1000 * second)) continue;
      await poller.poll(() => 1000 * second);
      attempts.push(`${second}${poller.status.state === 'up' ? ' up' : ''}`);
    }
    expect(attempts.join()).toBe('0,1,3,7,15,31,63,123,183 up,190 up,200,201,203,207');
  });
});
