import { QUANTITIES, type Quantity } from './quantities.ts';

/** Where a value came from: a telemetry source, or an operator's keyboard. */
export type SourceName = 'folder' | 'modbus' | 'iec104' | 'typed';

const SOURCE_FLAGS = [
  'invalid',
  'notTopical',
  'substituted',
  'blocked',
  'overflow',
  'indeterminate',
  'notAvailable',
] as const;

/** What a station or a device itself says is wrong with a value. */
export type SourceFlag = (typeof SOURCE_FLAGS)[number];

/** Only a `good` value reaches the solver. */
export type Quality = 'good' | 'notANumber' | 'outOfRange' | 'frozen' | 'late' | 'outOfOrder' | 'future' | SourceFlag;

export const isSourceFlag = (quality: Quality): quality is SourceFlag => SOURCE_FLAGS.some((flag) => flag === quality);

export interface Channel {
  quantity: Quantity;
  /** The profile column, device id, bus id or `FROM-TO`; empty for `tap` and the feeder head. */
  name: string;
}

export interface Reading extends Channel {
  timeMs: number;
  /** How long the value holds: a file's step for a mean over a period, 0 for an instant. */
  spanMs: number;
  /** Null where the source gave something that is not a finite number. */
  value: number | null;
  flag?: SourceFlag;
}

export interface Measurement extends Omit<Reading, 'flag'> {
  source: SourceName;
  quality: Quality;
  receivedMs: number;
}

/** A channel as a file's header and the register map spell it: `load`, `soc:ESS14`, `tap`. */
export function channelLabel({ quantity, name }: Channel): string {
  return { name, quantity, 'quantity:name': `${quantity}:${name}` }[QUANTITIES[quantity].spelling];
}

export const channelKey = ({ quantity, name }: Channel): string => `${quantity}:${name}`;

export const endOf = ({ timeMs, spanMs }: Reading): number => timeMs + spanMs;
