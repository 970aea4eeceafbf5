import { expect, test } from 'vitest';
import { carriesValues, decodeAsdu, encodeAsdu, valuesOf } from '../../src/main/telemetry/iec104/asdu.ts';
import { encodeFrame, FrameReader } from '../../src/main/telemetry/iec104/frames.ts';
import { USUAL_PARAMETERS } from '../../src/main/telemetry/iec104/parameters.ts';
import { Session } from '../../src/main/telemetry/iec104/session.ts';
import { decodeTag } from '../../src/main/telemetry/iec104/timeTag.ts';
import { sharedJson } from './shared.ts';

const { exchanges } = sharedJson('iec104/frames.json');
const CONTROLS = { 1: 'start', 2: 'started', 4: 'stop', 8: 'stopped', 16: 'test', 32: 'tested' };
const FLAGS = { iv: 'invalid', nt: 'notTopical', sb: 'substituted', bl: 'blocked', ov: 'overflow' };

function tagIn(object) {
  const field = (name: string) => object[`cp56time.${name}`];
  if (field('ms') === undefined) return undefined;
  const clockMs = Date.UTC(
    2000 + field('year'),
    field('month') - 1,
    field('day'),
    field('hour'),
    field('min'),
    0,
    field('ms'),
  );
  return { clockMs, isInvalid: field('iv') === 1, isSummer: field('su') === 1 };
}

function valueIn(object) {
  const position = object['diq.dpi'];
  const raw =
    position === undefined
      ? (object['siq.spi'] ?? object['vti.v'] ?? object.normval ?? object.scalval ?? object.float)
      : Number(position === 2);
  const bit = Object.keys(FLAGS).find((name) => ['siq', 'diq', 'qds'].some((byte) => object[`${byte}.${name}`]));
  const isBetween = position === 0 || position === 3 || object['vti.t'] === 1;
  return {
    address: object.ioa,
    // tshark prints six digits.
    raw: expect.toSatisfy((ours) => Math.abs(ours - raw) <= 1e-5 * Math.abs(raw), `about ${raw}`),
    flag: bit ? FLAGS[bit] : isBetween ? 'indeterminate' : undefined,
    tag: tagIn(object),
  };
}

test('every recorded frame decodes as tshark reads it, and encodes to the same bytes', () => {
  const counts = { frames: 0, values: 0 };
  for (const {
    hex,
    tshark: { apci, asdu, objects },
  } of exchanges.flatMap(({ frames }) => frames)) {
    const [frame, ...more] = new FrameReader().read(Buffer.from(hex, 'hex'));
    expect([encodeFrame(frame).toString('hex'), more]).toEqual([hex, []]);
    expect(frame).toMatchObject(
      [
        { format: 'I', sent: apci.tx, received: apci.rx },
        { format: 'S', received: apci.rx },
        {},
        { format: 'U', control: CONTROLS[apci.utype] },
      ][apci.type],
    );
    counts.frames++;
    if (frame.format !== 'I') continue;
    const unit = decodeAsdu(frame.asdu)!;
    expect(encodeAsdu(unit)).toEqual(frame.asdu);
    expect(unit).toMatchObject({
      type: asdu.typeid,
      isSequence: asdu.sq === 1,
      count: asdu.numix,
      cause: asdu.causetx,
      isNegative: asdu.nega === 1,
      isTest: asdu.test === 1,
      originator: asdu.oa,
      commonAddress: asdu.addr,
    });
    if (carriesValues(unit.type)) {
      expect(valuesOf(unit), hex).toEqual(objects.map(valueIn));
      counts.values += objects.length;
    } else {
      // Commands and bit strings are only refused or skipped, so their own elements are never read.
      expect(unit.objects.readUIntLE(0, 3)).toBe(objects[0]?.ioa ?? asdu.ioa);
      if (objects[0]?.cp56time) expect(decodeTag(unit.objects.subarray(-7))).toEqual(tagIn(objects[0]));
    }
  }
  expect(counts).toEqual({ frames: 147, values: 180 });
});

test.each([
  ['beforeStart', 'dataBeforeStart'],
  ['wrongSequence', 'outOfSequence'],
  ['noAck', 'notAcknowledged'],
])('our station ends the recorded exchange %s as lib60870 did', (name, breach) => {
  const { frames, closed } = exchanges.find((exchange) => exchange.name === name);
  const hexOf = (direction: string) => frames.flatMap((frame) => (frame.direction === direction ? frame.hex : []));
  const [written, breaches]: string[][] = [[], []];
  let steadyMs = 0;
  const session = new Session({
    role: 'station',
    parameters: USUAL_PARAMETERS,
    steadyMs: () => steadyMs,
    write: (bytes) => written.push(bytes.toString('hex')),
    onAsdu: () => undefined,
    onBreach: (one) => breaches.push(one),
  });
  const units = hexOf('serverToClient').flatMap((hex) => (hex.length > 12 ? Buffer.from(hex.slice(12), 'hex') : []));
  // There, more values waited than the window let out.
  session.send(name === 'noAck' ? [...units, ...units] : units);
  session.receive(Buffer.from(hexOf('clientToServer').join(''), 'hex'));
  steadyMs = closed.atMs;
  session.checkTimers();
  expect({ written, breaches }).toEqual({ written: hexOf('serverToClient'), breaches: [breach] });
});
