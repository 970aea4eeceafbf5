import { once } from 'node:events';
import { connect } from 'node:net';
import { Readable } from 'node:stream';
import { describe, expect, onTestFinished, test } from 'vitest';
import { seededRandom } from '../../../src/engine/common/random.ts';
import { LOOPBACK } from '../../../src/main/telemetry/host.ts';
import { clientOf, device, frameFor, ourServer, rawServer, register } from '../../support/modbusDevice.ts';

// An error thrown in a socket's handler fails the whole run, as it would end the product.

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 300);
const one = [register({})];
const sound = (request) => frameFor(request, [3, 2, 0x12, 0x34]);
const changed = (frame, at, byte) => Buffer.from([...frame].with(at, byte));
const stray = (request) => changed(frameFor(request, [3, 2, 0, 0]), 0, request[0] ^ 0x80);

function dice(seed) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(count * random());
  return { below, bytes: (count) => Array.from({ length: count }, () => below(256)) };
}

describe('the client', () => {
  test('names every exception code, over one connection', async () => {
    const { port } = await device((address) => ({ exception: address }));
    const client = clientOf(port);
    for (let code = 0; code < 256; code++) {
      const [{ fault }] = await client.read([register({ address: code })]);
      expect(fault.message).toEqual({
        en: expect.stringMatching(`exception ${code}: \\w`),
        zh: expect.stringMatching(`异常码 ${code}：.`),
      });
    }
  });

  test.each([
    ['a reply cut short', (request) => sound(request).subarray(0, 10), 'garbled'],
    ['another transaction', stray, 'garbled'],
    ['another protocol', (request) => changed(sound(request), 3, 1), 'garbled'],
    ['a length beyond any frame', (request) => changed(sound(request), 4, 1), 'garbled'],
    ['no function code', (request) => frameFor(request, []), 'garbled'],
    ['another unit', (request) => changed(sound(request), 6, 9), 'malformed'],
    ['another function', (request) => changed(sound(request), 7, 16), 'malformed'],
    ['an exception with no code', (request) => frameFor(request, [0x83]), 'malformed'],
    ['too many registers', (request) => frameFor(request, [3, 4, 0, 1, 0, 2]), 'malformed'],
    ['a wrong byte count', (request) => changed(sound(request), 8, 200), 'malformed'],
    ['unit 255 for unit 1', (request) => changed(sound(request), 6, 255), 0x1234],
    ['a reply twice', (request) => Buffer.concat([sound(request), sound(request)]), 0x1234],
    ['a stray frame first', (request) => Buffer.concat([stray(request), sound(request)]), 0x1234],
    ['noise after the reply', (request) => Buffer.concat([sound(request), Buffer.of(1, 2, 3)]), 0x1234],
  ])('takes %s, and then reads on', async (name, replyTo, expected) => {
    let asked = 0;
    const port = await rawServer((request, socket) => socket.write((asked++ ? sound : replyTo)(request)));
    const link = { timeoutMs: /cut short|another transaction/.test(name) ? 200 : 30_000 };
    const client = clientOf(port, link);
    const [{ raw, fault }] = await client.read(one);
    expect(raw ?? fault.kind).toBe(expected);
    expect(await client.read(one)).toEqual([{ raw: 0x1234 }]);
  });

  test.each([
    ['noise in place of a reply', false, () => Buffer.alloc(16, 0xa5)],
    ['stray frames in place of a reply', false, stray],
    ['frames that nobody asked for', true, sound],
  ])('hangs up on an endless stream of %s', async (_, answersFirst, chunkOf) => {
    const closed = Promise.withResolvers();
    const asked = Promise.withResolvers();
    const port = await rawServer((request, socket) => {
      socket.on('close', closed.resolve);
      if (answersFirst) socket.write(sound(request));
      asked.resolve(() =>
        new Readable({
          read() {
            this.push(Buffer.concat(Array(1000).fill(chunkOf(request))));
          },
        }).pipe(socket),
      );
    });
    const reading = clientOf(port, { timeoutMs: 600_000 }).read(one);
    if (answersFirst) await reading;
    (await asked.promise)();
    await closed.promise;
    expect(await reading).toMatchObject([answersFirst ? { raw: 0x1234 } : { fault: { kind: 'garbled' } }]);
  });

  test('outlives seeded damage, and takes a value only from a frame that is right in every field', async () => {
    const { below, bytes } = dice(502);
    const damages = [
      (frame) => frame.subarray(0, below(frame.length)),
      (frame) => changed(frame, below(9), below(256)),
      (frame) => Buffer.from([...frame, ...bytes(below(600))]),
      (frame) => Buffer.from([...bytes(1 + below(20)), ...frame]),
      (frame) => frameFor(frame, bytes(below(254))),
      (frame) => frameFor(frame, [frame[7], ...bytes(below(6))]),
      (frame) => frameFor(frame, [frame[7] | 0x80, ...bytes(below(4))]),
      (frame) => Buffer.concat([stray(frame), frame, frame]),
      () => Buffer.from(bytes(below(2000))),
    ];
    let sent;
    const port = await rawServer((request, socket) => {
      const whole = frameFor(request, request[7] > 2 ? [request[7], 2, 0, 1] : [request[7], 1, 1]);
      sent = { whole, bytes: damages[below(damages.length)](whole) };
      const cut = below(sent.bytes.length);
      socket.write(sent.bytes.subarray(0, cut));
      setImmediate(() => socket.end(sent.bytes.subarray(cut)));
    });
    const outcomes = new Set();
    for (let round = 0; round < ROUNDS; round++) {
      const client = clientOf(port);
      const [{ raw, fault }] = await client.read([register({ function: 1 + below(4) })]);
      client.close();
      outcomes.add(fault?.kind ?? 'value');
      if (fault) continue;
      const heads = [1, 0, 255].map((unitId) => changed(sent.whole, 6, unitId).subarray(0, 9));
      const at = Math.max(...heads.map((head) => sent.bytes.indexOf(head)));
      expect(at).toBeGreaterThanOrEqual(0);
      expect(raw).toBe(sent.whole[7] > 2 ? sent.bytes.readUInt16BE(at + 9) : sent.bytes[at + 9] & 1);
    }
    expect(outcomes).toEqual(new Set(['value', 'exception', 'malformed', 'garbled', 'dropped']));
  });
});

describe("the simulator's server", () => {
  async function send(port, bytes) {
    const socket = connect({ host: LOOPBACK, port }).on('error', () => {});
    const chunks = [];
    socket.on('data', (chunk) => chunks.push(chunk)).end(bytes);
    await new Promise((closed) => socket.on('close', closed));
    return Buffer.concat(chunks);
  }
  const header = Buffer.of(0, 1, 0, 0, 0, 0, 1);

  test('refuses every function but its two', async () => {
    const port = await ourServer(Buffer.of(0x12, 0x34));
    const codes = Array.from({ length: 256 }, (_, code) => code);
    const replies = await send(port, Buffer.concat(codes.map((code) => frameFor(header, [code, 0, 0, 0, 1]))));
    const pduOf = (code) => (code === 3 || code === 4 ? [code, 2, 0x12, 0x34] : [code | 0x80, 1]);
    expect(replies).toEqual(Buffer.concat(codes.map((code) => frameFor(header, pduOf(code)))));
  });

  test('outlives seeded requests and noise', async () => {
    const { below, bytes } = dice(503);
    const port = await ourServer(Buffer.of(0x12, 0x34));
    for (let round = 0; round < ROUNDS / 3; round++) {
      const requests = Array.from({ length: 5 }, () =>
        frameFor(header, [below(24), ...bytes(below(2) ? 4 : below(250))]),
      );
      await send(port, Buffer.from([...Buffer.concat(requests), ...bytes(below(300))]));
    }
    expect(await clientOf(port).read(one)).toEqual([{ raw: 0x1234 }]);
  });

  test('answers every request of a client that reads late', async () => {
    const socket = connect({ host: LOOPBACK, port: await ourServer(Buffer.alloc(250)) });
    onTestFinished(() => void socket.destroy());
    socket.write(Buffer.concat(Array(20_000).fill(frameFor(header, [3, 0, 0, 0, 125]))));
    await once(socket, 'readable');
    let size = 0;
    for await (const chunk of socket) if ((size += chunk.length) >= 20_000 * 259) break;
    expect(size).toBe(20_000 * 259);
  });
});
