import { clamp, roomOnDisc } from '../common/numbers.ts';

/**
 * The (P, Q) that a device can give: the disc P² + (Q − centre)² ≤ radius², and within it the wedge of a power-factor
 * limit, |Q| ≤ `mostKvarPerKw` · P. A disc with a wedge holds the origin, which is the wedge's tip.
 */
export interface Capability {
  centreKvar: number;
  radiusKva: number;
  mostKvarPerKw?: number;
}

/** The nearest to `kvar` that it can give at an output of `kw`. */
export function kvarWithin({ centreKvar, radiusKva, mostKvarPerKw }: Capability, kw: number, kvar: number): number {
  const roomKvar = roomOnDisc(radiusKva, kw);
  const onDisc = clamp(kvar, centreKvar - roomKvar, centreKvar + roomKvar);
  if (mostKvarPerKw === undefined) return onDisc;
  const edgeKvar = mostKvarPerKw * Math.max(0, kw);
  return clamp(onDisc, -edgeKvar, edgeKvar) + 0;
}

export const kvarRangeAt = (capability: Capability, kw: number): [min: number, max: number] => [
  kvarWithin(capability, kw, -Infinity),
  kvarWithin(capability, kw, Infinity),
];

/** The P at which the wedge's upper (1) or lower (−1) edge leaves the disc. With no wedge it is 0. */
export function cornerKwOf({ centreKvar, radiusKva, mostKvarPerKw }: Capability, side: number): number {
  if (mostKvarPerKw === undefined) return 0;
  const square = 1 + mostKvarPerKw ** 2;
  return (side * mostKvarPerKw * centreKvar + roomOnDisc(radiusKva * Math.sqrt(square), centreKvar)) / square;
}

/** How far Q can go each way at any P within a range. */
export function kvarSpanOver(capability: Capability, minKw: number, maxKw: number): [min: number, max: number] {
  const furthest = (side: number): number =>
    kvarWithin(capability, clamp(cornerKwOf(capability, side), minKw, maxKw), side * Infinity);
  return [furthest(-1), furthest(1)];
}

/** The largest P. It is less than the radius where the wedge cuts off the widest part of a disc that is off centre. */
export function mostKwOf(capability: Capability): number {
  const { centreKvar, radiusKva, mostKvarPerKw = Infinity } = capability;
  return Math.abs(centreKvar) > mostKvarPerKw * radiusKva ? cornerKwOf(capability, Math.sign(centreKvar)) : radiusKva;
}

/** Whether a set point is within `slackKvar` of the wedge's edge. */
export const isAtPowerFactorLimit = (
  { mostKvarPerKw }: Capability,
  kw: number,
  kvar: number,
  slackKvar: number,
): boolean => mostKvarPerKw !== undefined && Math.abs(kvar) >= mostKvarPerKw * kw - slackKvar;

/** Whether the power factor, and not the rating, is what keeps Q from going further up (1) or down (−1) at this P. */
export const isWedgeTighter = (capability: Capability, kw: number, side: number): boolean =>
  capability.mostKvarPerKw !== undefined &&
  capability.mostKvarPerKw * kw < side * capability.centreKvar + roomOnDisc(capability.radiusKva, kw);
