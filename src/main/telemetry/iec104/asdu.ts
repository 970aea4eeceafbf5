/** The data units inside I-frames: their header, and the information objects that carry a value. */
import type { SourceFlag } from '../../../engine/measurements/measurement.ts';
import { LONGEST_ASDU } from './frames.ts';
import { decodeTag, encodeTag, TAG_BYTES, type TimeTag } from './timeTag.ts';

const HEADER_BYTES = 6;
const ADDRESS_BYTES = 3;

export const TYPE = { endOfInitialisation: 70, interrogation: 100 } as const;

/** Causes of transmission. */
export const CAUSE = {
  periodic: 1,
  spontaneous: 3,
  activation: 6,
  activationConfirmed: 7,
  deactivation: 8,
  deactivationConfirmed: 9,
  activationEnded: 10,
  remoteCommand: 11,
  localCommand: 12,
  interrogated: 20,
  unknownType: 44,
  unknownCause: 45,
  unknownStation: 46,
  unknownObject: 47,
} as const;

/** The one object of a general interrogation: address 0, and the qualifier for the whole station. */
export const WHOLE_STATION = Buffer.of(0, 0, 0, 20);

export interface Asdu {
  type: number;
  /** SQ: only the first object's address is sent, and the others follow it. */
  isSequence: boolean;
  count: number;
  cause: number;
  isNegative: boolean;
  isTest: boolean;
  originator: number;
  commonAddress: number;
  objects: Buffer;
}

export function decodeAsdu(bytes: Buffer): Asdu | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  return {
    type: bytes[0],
    isSequence: (bytes[1] & 0x80) > 0,
    count: bytes[1] & 0x7f,
    cause: bytes[2] & 0x3f,
    isNegative: (bytes[2] & 0x40) > 0,
    isTest: (bytes[2] & 0x80) > 0,
    originator: bytes[3],
    commonAddress: bytes.readUInt16LE(4),
    objects: bytes.subarray(HEADER_BYTES),
  };
}

export function encodeAsdu(asdu: Pick<Asdu, 'type' | 'cause' | 'commonAddress' | 'objects'> & Partial<Asdu>): Buffer {
  const { type, isSequence, count = 1, cause, isNegative, isTest, originator = 0, commonAddress, objects } = asdu;
  const qualifier = count | (isSequence ? 0x80 : 0);
  const reason = cause | (isNegative ? 0x40 : 0) | (isTest ? 0x80 : 0);
  return Buffer.concat([
    Buffer.of(type, qualifier, reason, originator, commonAddress & 0xff, commonAddress >> 8),
    objects,
  ]);
}

/** The quality bits IV, NT, SB, BL and OV, the gravest first. */
const QUALITY_BITS: [bit: number, flag: SourceFlag][] = [
  [0x80, 'invalid'],
  [0x40, 'notTopical'],
  [0x20, 'substituted'],
  [0x10, 'blocked'],
  [0x01, 'overflow'],
];

interface Element {
  /** A state is 1 or 0, and a normalised value is a share, from −1 to just under 1. */
  raw: number;
  flag?: SourceFlag;
}

export interface PointValue extends Element {
  address: number;
  tag?: TimeTag;
}

const flagOf = (bits: number, isBetween = false): SourceFlag | undefined =>
  QUALITY_BITS.find(([bit]) => bits & bit)?.[1] ?? (isBetween ? 'indeterminate' : undefined);

/** Each element's length, and how it is read. */
const ELEMENTS = {
  single: [1, (b) => ({ raw: b[0] & 1, flag: flagOf(b[0] & 0xf0) })],
  // 1 is off and 2 is on. 0 is a switch on its way, and 3 a faulty contact.
  double: [1, (b) => ({ raw: Number((b[0] & 3) === 2), flag: flagOf(b[0] & 0xf0, (b[0] & 3) % 3 === 0) })],
  // Seven bits with a sign, under one that says that it is moving.
  step: [2, (b) => ({ raw: (b[0] << 25) >> 25, flag: flagOf(b[1], (b[0] & 0x80) > 0) })],
  normalised: [3, (b) => ({ raw: b.readInt16LE(0) / 0x8000, flag: flagOf(b[2]) })],
  normalisedAlone: [2, (b) => ({ raw: b.readInt16LE(0) / 0x8000 })],
  scaled: [3, (b) => ({ raw: b.readInt16LE(0), flag: flagOf(b[2]) })],
  float: [5, (b) => ({ raw: b.readFloatLE(0), flag: flagOf(b[4]) })],
} satisfies Record<string, [number, (bytes: Buffer) => Element]>;

type ElementKind = keyof typeof ELEMENTS;

/** Each element's type identification without a time tag, and with one. */
const TYPES: Record<ElementKind, [plain: number, tagged?: number]> = {
  single: [1, 30],
  double: [3, 31],
  step: [5, 32],
  normalised: [9, 34],
  normalisedAlone: [21],
  scaled: [11, 35],
  float: [13, 36],
};

const KIND_OF_TYPE = new Map(
  (Object.keys(TYPES) as ElementKind[]).flatMap((kind) => TYPES[kind].map((type) => [type, kind] as const)),
);

export const carriesValues = (type: number): boolean => KIND_OF_TYPE.has(type);

/** Undefined for a type that carries none, or where the objects do not fill the unit exactly. */
export function valuesOf({ type, isSequence, count, objects }: Asdu): PointValue[] | undefined {
  const kind = KIND_OF_TYPE.get(type);
  if (!kind) return undefined;
  const [elementBytes, read] = ELEMENTS[kind];
  const isTagged = TYPES[kind][1] === type;
  const stride = elementBytes + (isTagged ? TAG_BYTES : 0) + (isSequence ? 0 : ADDRESS_BYTES);
  if (objects.length !== count * stride + (isSequence ? ADDRESS_BYTES : 0)) return undefined;
  return Array.from({ length: count }, (_, i) => {
    const element = objects.subarray(i * stride + ADDRESS_BYTES);
    return {
      address: isSequence ? objects.readUIntLE(0, ADDRESS_BYTES) + i : objects.readUIntLE(i * stride, ADDRESS_BYTES),
      ...read(element),
      tag: isTagged ? decodeTag(element.subarray(elementBytes)) : undefined,
    };
  });
}

/** A value that a station of ours gives. */
export interface ServedValue {
  address: number;
  kind: 'single' | 'step' | 'float';
  value: number;
  isInvalid: boolean;
}

function encodeObject({ address, kind, value, isInvalid }: ServedValue, tag: Buffer): Buffer {
  const object = Buffer.alloc(ADDRESS_BYTES + ELEMENTS[kind][0]);
  object.writeUIntLE(address, 0, ADDRESS_BYTES);
  const fits = kind === 'step' ? value >= -64 && value <= 63 : Number.isFinite(Math.fround(value));
  if (fits && kind === 'float') object.writeFloatLE(value, ADDRESS_BYTES);
  else if (fits) object[ADDRESS_BYTES] = kind === 'step' ? value & 0x7f : Number(value !== 0);
  if (isInvalid || !fits) object[object.length - 1] |= 0x80;
  return Buffer.concat([object, tag]);
}

/** Units that hold these values in their order, each as full as a frame allows. */
export function encodeValues(
  values: ServedValue[],
  header: Pick<Asdu, 'cause' | 'commonAddress'> & Partial<Pick<Asdu, 'originator'>>,
  tag?: TimeTag,
): Buffer[] {
  const tagBytes = tag ? encodeTag(tag) : Buffer.alloc(0);
  const units: { type: number; objects: Buffer[] }[] = [];
  for (const value of values) {
    const [plain, tagged = plain] = TYPES[value.kind];
    const [type, object, last] = [tag ? tagged : plain, encodeObject(value, tagBytes), units.at(-1)];
    if (last?.type === type && HEADER_BYTES + (last.objects.length + 1) * object.length <= LONGEST_ASDU)
      last.objects.push(object);
    else units.push({ type, objects: [object] });
  }
  return units.map(({ type, objects }) =>
    encodeAsdu({ ...header, type, count: objects.length, objects: Buffer.concat(objects) }),
  );
}
