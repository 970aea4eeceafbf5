import { clamp } from '../common/numbers.ts';
import { branchName } from '../common/text.ts';
import { HOUR_MS } from '../common/time.ts';
import { devicesOf } from '../devices/index.ts';
import type { Device } from '../devices/kind.ts';
import type { StartState } from '../dispatch/problem.ts';
import type { SetPoint } from '../dispatch/schedule.ts';
import { closedUnder, type Switches } from '../estimation/graph.ts';
import { channelKey, endOf, type Measurement } from '../measurements/measurement.ts';
import type { Quantity } from '../measurements/quantities.ts';
import { topologyOf } from '../network/topology.ts';
import type { Site } from '../site/schema.ts';
import { AXES, Deliveries, toleranceOf, type Delivery, type Foothold } from './delivery.ts';
import type { Misplaced } from './districts.ts';
import { CONFIRM_MS, isBlackout, isPolled, valueOf, type Moment } from './moment.ts';
import type { SeenSource } from './source.ts';

/** A state of charge is frozen once it has missed a change this large, which is more than a coarse meter's step. */
const FROZEN_SOC = 0.03;
/** Across a longer gap, nobody knows what the battery did. */
const LONGEST_GAP_MS = 1.25 * HOUR_MS;

/** A device that does not do as it is told. `given` holds the quantities that are astray, as last read. */
export interface Trouble {
  kind: 'tripped' | 'deaf';
  sinceMs: number;
  given: Partial<SetPoint>;
  ordered: SetPoint;
  /** It has no meter of its own, and the others miss its output. */
  isInferred?: boolean;
  /** A consumer that draws no more than `given`, but has not failed an order for less. */
  isLimited?: boolean;
}

/** A reading of the state of charge, and how far the battery has gone since it last moved. */
interface Charge {
  soc: number;
  timeMs: number;
  missedSoc: number;
  frozenSinceMs?: number;
}

interface DeviceMemory {
  trouble?: Trouble;
  /** Since when the readings have contradicted the presence, or the absence, of `trouble`. */
  contradictedMs?: number;
  /** Since when the other meters have missed the output of a device that has none. */
  missedMs?: number;
  foothold?: Foothold;
  charge?: Charge;
}

/** A device that has been taken out is meant to give nothing. One that goes on giving is still at fault. */
export function withoutTrips(memory: WatchMemory, out: string[]): WatchMemory {
  const kept = Object.entries(memory.devices).filter(
    ([id, { trouble }]) => trouble?.kind !== 'tripped' || !out.includes(id),
  );
  return kept.length === Object.keys(memory.devices).length ? memory : { ...memory, devices: Object.fromEntries(kept) };
}

export type Verdict = 'trust' | 'ignore';

/** What the watch keeps from one reading to the next. Plain JSON. */
export interface WatchMemory {
  /** The last positions read, where they are not the site's. A switch stays until it is read again. */
  switches: Switches;
  /** When one last moved. Older readings are of another network. */
  switchedMs?: number;
  devices: Record<string, DeviceMemory>;
  tap?: { position: number; ordered: number; contradictedMs: number; isStuck: boolean };
  /** Since when the load has not been spread as the site has it, and when and where that was last seen. */
  misplaced?: Misplaced;
  source?: SeenSource;
  /** By label: since when a meter has been suspect, and what the operator has said of it. */
  doubts: Record<string, { sinceMs: number; verdict?: Verdict }>;
}

export const EMPTY_MEMORY: WatchMemory = { switches: {}, devices: {}, doubts: {} };

export const isConfirmed = (reading: Measurement, sinceMs: number): boolean =>
  !isPolled(reading) || endOf(reading) - sinceMs >= CONFIRM_MS;

/** What the battery holds, by its reading or, where that is frozen, by the energy that has flowed since. */
export function socOf(memory: WatchMemory, id: string): number | undefined {
  const { charge } = memory.devices[id] ?? {};
  return charge?.frozenSinceMs === undefined ? undefined : clamp(charge.soc + charge.missedSoc, 0, 1);
}

/** Puts the reckoned charge in place of each frozen one. */
export function withKnownCharge(memory: WatchMemory, state: StartState): StartState {
  const frozen = Object.keys(memory.devices).flatMap((id) =>
    socOf(memory, id) === undefined ? [] : [[id, socOf(memory, id)]],
  );
  return frozen.length ? { ...state, soc: { ...state.soc, ...Object.fromEntries(frozen) } } : state;
}

/** A reading of one of these quantities that was taken at this very moment, or has just been reported. */
function freshReading(moment: Moment, name: string, ...quantities: Quantity[]): Measurement | undefined {
  const { latest, timeMs, newSinceMs = Infinity } = moment;
  return quantities
    .map((quantity) => latest.get(channelKey({ quantity, name })))
    .find((one) => one && (endOf(one) === timeMs || (isPolled(one) && one.receivedMs >= newSinceMs)));
}

/** Takes in the positions among these readings, which are of one instant. */
export function withSwitches<Memory extends WatchMemory>(memory: Memory, site: Site, readings: Measurement[]): Memory {
  const read = readings.filter(({ quantity }) => quantity === 'closed');
  const switches = differingFrom(site, {
    ...memory.switches,
    ...Object.fromEntries(read.map(({ name, value }) => [name, value === 1])),
  });
  const hasMoved = read.some(({ name }) => switches[name] !== memory.switches[name]);
  return { ...memory, switches, switchedMs: hasMoved ? endOf(read[0]) : memory.switchedMs };
}

export function differingFrom(site: Site, positions: Switches): Switches {
  if (!Object.keys(positions).length) return {};
  const closed = closedUnder(site, positions);
  return Object.fromEntries(
    site.network.branches.flatMap((branch, i) =>
      closed[i] === branch.closed ? [] : [[branchName(branch), closed[i]]],
    ),
  );
}

function unfedUnder(site: Site, switches: Switches): Set<number> {
  if (!Object.keys(switches).length) return new Set();
  const closed = closedUnder(site, switches);
  const branches = site.network.branches.map((branch, i) => ({ ...branch, closed: closed[i] }));
  return new Set(topologyOf({ ...site.network, branches }).unfedBuses);
}

/** A consumer that draws less than it is told is limited in power, until it draws more than that or than it is told. */
function limitIn(moment: Moment, device: Device, known: Trouble | undefined, delivery: Delivery): Trouble | undefined {
  const { given, ordered, astray, isSilent } = delivery;
  if (!device.consumer || given.kw === undefined || (known?.kind === 'deaf' && !known.isLimited)) return undefined;
  const limitKw = known?.isLimited ? known.given.kw : undefined;
  const beyondKw = limitKw === undefined ? Infinity : limitKw - given.kw;
  const toleranceKw = toleranceOf(moment, device, 'kw', limitKw);
  if (!astray.length) return beyondKw <= toleranceKw ? known : undefined;
  if (isSilent || given.kw < ordered.kw) return undefined;
  // The limit does not follow the meter's noise.
  if (Math.abs(beyondKw) <= toleranceKw) return known;
  return { kind: 'deaf', isLimited: true, sinceMs: known?.sinceMs ?? moment.timeMs, given: { kw: given.kw }, ordered };
}

/** The trouble that one delivery points to. */
function troubleIn(
  moment: Moment,
  device: Device,
  known: Trouble | undefined,
  delivery: Delivery,
): Trouble | undefined {
  const { given, ordered, astray, isSilent } = delivery;
  const sinceMs = known?.sinceMs ?? moment.timeMs;
  // A unit that reports that it runs again may still be too low to show on its meter.
  if (known?.kind === 'tripped')
    return isSilent && (astray.length || valueOf(moment, 'on', device.id) !== 1) ? known : undefined;
  // A deaf device that falls silent, as a battery does once it is empty, has not shown that it listens.
  const hasRunOut =
    known && !device.renewable && AXES.some((axis) => Math.abs(ordered[axis]) > toleranceOf(moment, device, axis));
  if (isSilent && (astray.length || hasRunOut)) return { kind: 'tripped', sinceMs, given: { kw: 0, kvar: 0 }, ordered };
  // An order that happens to be where the device is stuck proves nothing.
  const stuck = AXES.filter((axis) => {
    const was = known?.given[axis];
    if (was === undefined || astray.includes(axis)) return astray.includes(axis);
    return (
      !moment.recentOrders.length || Math.abs((given[axis] ?? was) - was) <= toleranceOf(moment, device, axis, was)
    );
  });
  if (!stuck.length) return undefined;
  const held = stuck.map((axis) => [axis, astray.includes(axis) ? given[axis] : known?.given[axis]]);
  return {
    kind: 'deaf',
    sinceMs,
    given: Object.fromEntries(held),
    ordered: known?.ordered ?? ordered,
    isInferred: known?.isInferred,
  };
}

function chargeAfter(moment: Moment, device: Device, before: DeviceMemory): Charge | undefined {
  const { id, store, stateAfter } = device;
  const { timeMs } = moment;
  const soc = freshReading(moment, id, 'soc')?.value ?? undefined;
  const { charge } = before;
  if (!store || soc === undefined) return charge;
  if (charge?.soc !== soc || timeMs - charge.timeMs > LONGEST_GAP_MS) return { soc, timeMs, missedSoc: 0 };
  const meteredKw = valueOf(moment, 'kw', id);
  const orderedKw =
    moment.recentOrders.length && charge.frozenSinceMs === undefined ? moment.orders?.devices[id]?.kw : 0;
  const kw = meteredKw ?? orderedKw ?? 0;
  // A battery at its limit may have stopped, whatever it was told.
  const hasStopped =
    meteredKw === undefined && (kw > 0 ? soc < store.socMin + FROZEN_SOC : soc > store.socMax - FROZEN_SOC);
  const isIdle = hasStopped || Math.abs(kw) <= toleranceOf(moment, device, 'kw');
  // An idle battery's reading is never frozen: many show nothing of self-discharge until they next move.
  const hours = isIdle ? 0 : (timeMs - charge.timeMs) / HOUR_MS;
  const after = stateAfter?.({ soc: { [id]: soc } }, { kw, kvar: 0 }, hours);
  const missedSoc = charge.missedSoc + (after?.soc ?? soc) - soc;
  const frozenSinceMs = charge.frozenSinceMs ?? (Math.abs(missedSoc) > FROZEN_SOC ? timeMs : undefined);
  return { soc, timeMs, missedSoc, frozenSinceMs };
}

function deviceAfter(moment: Moment, deliveries: Deliveries, device: Device, memory: WatchMemory): DeviceMemory {
  const { id } = device;
  const { timeMs } = moment;
  const before = memory.devices[id] ?? {};
  const charge = chargeAfter(moment, device, before);
  const reading = freshReading(moment, id, 'kw', 'kvar', 'on');
  const soc = socOf(memory, id) ?? valueOf(moment, 'soc', id) ?? moment.state.soc?.[id];
  const delivery = reading && deliveries.of(device, soc, before.foothold);
  if (!reading) return { ...before, charge };
  // A unit whose state alone is read, and which runs, has nothing to answer for.
  if (!delivery)
    return { trouble: before.trouble?.isInferred ? before.trouble : undefined, missedMs: before.missedMs, charge };
  const { kw } = delivery.given;
  const foothold = kw !== undefined && (delivery.hasArrived || !before.foothold) ? { kw, timeMs } : before.foothold;
  const seen = limitIn(moment, device, before.trouble, delivery) ?? troubleIn(moment, device, before.trouble, delivery);
  if (seen?.kind === before.trouble?.kind && seen?.isLimited === before.trouble?.isLimited)
    return { trouble: seen, missedMs: before.missedMs, foothold, charge };
  const contradictedMs = before.contradictedMs ?? timeMs;
  if (!isConfirmed(reading, contradictedMs)) return { trouble: before.trouble, contradictedMs, foothold, charge };
  return { trouble: seen, foothold: kw === undefined ? foothold : { kw, timeMs }, charge };
}

function tapAfter(moment: Moment, before: WatchMemory['tap']): WatchMemory['tap'] {
  const reading = freshReading(moment, '', 'tap');
  if (!moment.site.grid.tapChanger) return undefined;
  if (!reading || reading.value === null) return before;
  const position = reading.value;
  const still = before?.position === position ? before : undefined;
  if (still?.isStuck) return still;
  const taps = moment.recentOrders.map(({ tap }) => tap);
  if (!taps.length || (position >= Math.min(...taps) && position <= Math.max(...taps))) return undefined;
  const contradictedMs = still?.contradictedMs ?? moment.timeMs;
  return { position, ordered: taps[taps.length - 1], contradictedMs, isStuck: isConfirmed(reading, contradictedMs) };
}

/** Holds each device's delivery at a moment against its order. */
export function withDeliveries<Memory extends WatchMemory>(memory: Memory, moment: Moment): Memory {
  if (isBlackout(moment)) return memory;
  const unfed = unfedUnder(moment.site, memory.switches);
  const deliveries = new Deliveries(moment);
  const devices: WatchMemory['devices'] = {};
  for (const device of devicesOf(moment.site)) {
    const after = unfed.has(device.bus)
      ? { trouble: memory.devices[device.id]?.trouble }
      : deviceAfter(moment, deliveries, device, memory);
    if (Object.values(after).some((part) => part !== undefined)) devices[device.id] = after;
  }
  return { ...memory, devices, tap: tapAfter(moment, memory.tap) };
}
