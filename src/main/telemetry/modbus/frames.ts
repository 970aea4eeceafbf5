// Modbus TCP framing: a transaction id, a protocol id of 0, the length of what follows, a unit id, and then the PDU.

const HEADER_BYTES = 7;
const MAX_PDU_BYTES = 253;

/** The most that one request may ask for (Modbus application protocol V1.1b3, 6.1 to 6.4). */
export const MAX_BITS_A_READ = 2000;
export const MAX_REGISTERS_A_READ = 125;

/** Added to the function code of a reply that refuses. */
export const EXCEPTION_BIT = 0x80;

export interface Frame {
  transactionId: number;
  unitId: number;
  /** The function code and its data; never empty. */
  pdu: Buffer;
}

export function encodeFrame({ transactionId, unitId, pdu }: Frame): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt16BE(transactionId, 0);
  header.writeUInt16BE(1 + pdu.length, 4);
  header[6] = unitId;
  return Buffer.concat([header, pdu]);
}

/** A stream has no mark at which to start again, so after `garbled` the connection is of no more use. */
export function firstFrame(bytes: Buffer): { frame: Frame; rest: Buffer } | 'incomplete' | 'garbled' {
  if (bytes.length < HEADER_BYTES) return 'incomplete';
  const pduBytes = bytes.readUInt16BE(4) - 1;
  if (bytes.readUInt16BE(2) !== 0 || pduBytes < 1 || pduBytes > MAX_PDU_BYTES) return 'garbled';
  const end = HEADER_BYTES + pduBytes;
  if (bytes.length < end) return 'incomplete';
  const frame = { transactionId: bytes.readUInt16BE(0), unitId: bytes[6], pdu: bytes.subarray(HEADER_BYTES, end) };
  return { frame, rest: bytes.subarray(end) };
}
