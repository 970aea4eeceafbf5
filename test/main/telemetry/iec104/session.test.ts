import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { USUAL_PARAMETERS } from '../../../../src/main/telemetry/iec104/parameters.ts';
import { Session } from '../../../../src/main/telemetry/iec104/session.ts';
import { iFrame, sFrame, U } from '../../../support/iec104.ts';

function open(role: 'client' | 'station', parameters = {}, isStarted = true) {
  const [written, units, breaches]: string[][] = [[], [], []];
  let steadyMs = 0;
  const session = new Session({
    role,
    parameters: { ...USUAL_PARAMETERS, ...parameters },
    steadyMs: () => steadyMs,
    write: (bytes) => written.push(bytes.toString('hex')),
    onAsdu: (asdu) => units.push(asdu.toString('hex')),
    onBreach: (breach) => breaches.push(breach),
  });
  /** Each returns what the session has written since the last. */
  const hear = (...frames: string[]) => (session.receive(Buffer.from(frames.join(''), 'hex')), written.splice(0));
  const send = (count: number) => (session.send(Array(count).fill(Buffer.of(0xaa))), written.splice(0));
  const wait = (ms: number) => ((steadyMs += ms), session.checkTimers(), written.splice(0));
  if (isStarted) hear(role === 'client' ? U.started : U.start);
  return { session, units, breaches, hear, send, wait };
}

const numbered = (from: number, count: number, received = 0) =>
  Array.from({ length: count }, (_, i) => iFrame((from + i) % 32_768, received, 'aa'));

test('a client asks to start, sends nothing until that is confirmed, and gives up after t1', () => {
  const [answered, ignored] = [open('client', {}, false), open('client', {}, false)];
  expect(answered.send(1)).toEqual([U.start]);
  expect(answered.hear(U.started)).toEqual(numbered(0, 1));
  ignored.wait(14_999);
  expect(ignored.breaches).toEqual([]);
  ignored.wait(1);
  expect(ignored.breaches).toEqual(['notStarted']);
});

test('frames are acknowledged after w of them, or t2 after the first', () => {
  const { hear, wait } = open('client');
  expect(hear(...numbered(0, 17))).toEqual([sFrame(8), sFrame(16)]);
  expect([wait(9000), hear(...numbered(17, 1)), wait(999), wait(1), wait(5000)]).toEqual([
    [],
    [],
    [],
    [sFrame(18)],
    [],
  ]);
});

test('settings that would stall the other end are not followed: w above k, or t2 above t1', () => {
  const { hear, wait } = open('client', { k: 2, t1: 4 });
  expect(hear(...numbered(0, 3))).toEqual([sFrame(2)]);
  expect(wait(2000)).toEqual([sFrame(3)]);
});

test('a sender stalls at k, goes on as it is acknowledged, and gives up t1 after its oldest open frame', () => {
  const { send, hear, wait, breaches } = open('station');
  expect(send(20)).toEqual(numbered(0, 12));
  expect(wait(10_000)).toEqual([]);
  expect(hear(sFrame(5))).toEqual(numbered(12, 5));
  wait(4999);
  expect(breaches).toEqual([]);
  wait(1);
  expect([breaches, hear(sFrame(17))]).toEqual([['notAcknowledged'], []]);
});

test('t1 stops once everything is acknowledged, and a silent peer is tested after t3 and left after t1', () => {
  const { send, hear, wait, breaches } = open('client');
  send(1);
  hear(sFrame(1));
  expect([wait(19_999), wait(1), hear(U.tested), hear(U.test)]).toEqual([[], [U.test], [], [U.tested]]);
  expect([wait(20_000), wait(14_999), breaches]).toEqual([[U.test], [], []]);
  wait(1);
  expect(breaches).toEqual(['notTested']);
});

test('both numbers wrap from 32767 to 0', () => {
  const { send, hear, breaches, units } = open('station');
  for (let count = 0; count < 32_760; count += 12) hear(...(send(12), numbered(count, 12, count + 12)));
  expect(send(12)).toEqual(numbered(32_760, 12, 32_760));
  expect(hear(...numbered(32_760, 9, 2))).toEqual([sFrame(0)]);
  expect(send(12)).toEqual(numbered(4, 10, 1));
  expect([units.length, breaches]).toEqual([32_769, []]);
});

test.each([
  ['a gap in N(S)', [iFrame(5, 0, 'aa')], 'outOfSequence'],
  ['an N(R) of a frame that was never sent', [sFrame(1)], 'outOfSequence'],
  ['data after a stop', [U.stop, iFrame(0, 0, 'aa')], 'dataBeforeStart'],
  ['what is no frame', ['474554202f'], 'garbled'],
])('%s ends the connection', (_, frames, breach) => {
  const { hear, breaches, units } = open('station');
  hear(...frames, iFrame(0, 0, 'aa'));
  expect([breaches, units]).toEqual([[breach], []]);
});

test('a stop is confirmed once all is acknowledged, and what waits goes out after the next start', () => {
  const { send, hear } = open('station');
  send(2);
  expect([hear(iFrame(0, 1, 'aa'), U.stop), send(1), hear(sFrame(2))]).toEqual([[sFrame(1)], [], [U.stopped]]);
  expect(hear(U.start)).toEqual([U.started, iFrame(2, 1, 'aa')]);
});

test('two ends deliver everything once and in order, whatever their windows and pace', () => {
  const step = fc.tuple(fc.constantFrom('send', 'carry', 'carry'), fc.nat(1), fc.integer({ min: 1, max: 60 }));
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 20 }),
      fc.integer({ min: 1, max: 20 }),
      fc.array(step, { size: 'max', maxLength: 60 }),
      (k, w, steps) => {
        let steadyMs = 0;
        const wires = [Buffer.alloc(0), Buffer.alloc(0)];
        const [sent, got]: number[][][] = [
          [[], []],
          [[], []],
        ];
        const ends = (['client', 'station'] as const).map(
          (role, i) =>
            new Session({
              role,
              parameters: { ...USUAL_PARAMETERS, k, w, t1: 1e6, t3: 1e6 },
              steadyMs: () => steadyMs,
              write: (bytes) => (wires[i] = Buffer.concat([wires[i], bytes])),
              onAsdu: (asdu) => got[1 - i].push(asdu.readUInt16BE()),
              onBreach: (breach) => expect.fail(breach),
            }),
        );
        function carry(from: number, count = Infinity) {
          const bytes = wires[from].subarray(0, count);
          wires[from] = wires[from].subarray(bytes.length);
          ends[1 - from].receive(bytes);
        }
        for (const [action, end, count] of steps)
          if (action === 'carry') carry(end, count);
          else
            for (let i = 0; i < count % 7; i++) {
              const number = sent[end].length;
              sent[end].push(number);
              ends[end].send([Buffer.of(number >> 8, number & 0xff)]);
            }
        while (wires.some(({ length }) => length) || ends.some(({ backlog }) => backlog)) {
          [0, 1].forEach((from) => carry(from));
          steadyMs += 10_000;
          for (const end of ends) end.checkTimers();
        }
        expect(got).toEqual(sent);
      },
    ),
    { seed: 104, numRuns: 200 },
  );
});
