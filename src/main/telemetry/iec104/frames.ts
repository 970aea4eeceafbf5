/** The APDUs of IEC 60870-5-104: a start byte, a length, four control bytes, and in an I-frame one ASDU. */

const START = 0x68;
const CONTROL_BYTES = 4;
const LONGEST_BODY = 253;
export const LONGEST_ASDU = LONGEST_BODY - CONTROL_BYTES;
/** Sequence numbers have 15 bits. */
export const SEQUENCE_MODULUS = 0x8000;

const CONTROLS = { start: 0x07, started: 0x0b, stop: 0x13, stopped: 0x23, test: 0x43, tested: 0x83 } as const;

/** STARTDT, STOPDT and TESTFR, each as its activation and its confirmation. */
export type Control = keyof typeof CONTROLS;

export type Frame =
  | { format: 'I'; sent: number; received: number; asdu: Buffer }
  | { format: 'S'; received: number }
  | { format: 'U'; control: Control };

export function encodeFrame(frame: Frame): Buffer {
  const asdu = frame.format === 'I' ? frame.asdu : Buffer.alloc(0);
  const head = Buffer.of(START, CONTROL_BYTES + asdu.length, 0, 0, 0, 0);
  if (frame.format === 'U') return head.fill(CONTROLS[frame.control], 2, 3);
  head.writeUInt16LE(frame.format === 'I' ? frame.sent << 1 : 1, 2);
  head.writeUInt16LE(frame.received << 1, 4);
  return Buffer.concat([head, asdu]);
}

function decodeBody(body: Buffer): Frame | undefined {
  const received = body.readUInt16LE(2) >> 1;
  if ((body[0] & 1) === 0)
    return { format: 'I', sent: body.readUInt16LE(0) >> 1, received, asdu: body.subarray(CONTROL_BYTES) };
  if (body.length > CONTROL_BYTES) return undefined;
  if (body[0] === 1) return { format: 'S', received };
  const control = (Object.keys(CONTROLS) as Control[]).find((name) => CONTROLS[name] === body[0]);
  return control && { format: 'U', control };
}

/** Cuts a TCP stream into frames, and holds back no more than one that is incomplete. */
export class FrameReader {
  /** Bytes that are no frame were met. Nothing marks where the next one starts, so the rest is not read. */
  isBroken = false;
  private rest: Buffer = Buffer.alloc(0);

  read(chunk: Buffer): Frame[] {
    const bytes = Buffer.concat([this.rest, chunk]);
    const frames: Frame[] = [];
    let at = 0;
    while (at < bytes.length && !this.isBroken) {
      const length = bytes.at(at + 1) ?? CONTROL_BYTES;
      this.isBroken = bytes[at] !== START || length < CONTROL_BYTES || length > LONGEST_BODY;
      if (this.isBroken || at + 2 + length > bytes.length) break;
      const frame = decodeBody(bytes.subarray(at + 2, (at += 2 + length)));
      if (frame) frames.push(frame);
      else this.isBroken = true;
    }
    this.rest = bytes.subarray(this.isBroken ? bytes.length : at);
    return frames;
  }
}
