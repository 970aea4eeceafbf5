import { clamp, sum } from '../common/numbers.ts';
import { HOUR_MS, MINUTE_MS } from '../common/time.ts';
import { devicesOf, ratingOf } from '../devices/index.ts';
import type { Device } from '../devices/kind.ts';
import type { Horizon, StartState } from '../dispatch/problem.ts';
import type { Order, SetPoint } from '../dispatch/schedule.ts';
import { sigmaOf } from '../estimation/accuracy.ts';
import { STEP_HOURS } from '../realtime/scheme.ts';
import type { Bus } from '../site/schema.ts';
import { isCurtailing, measuredLevels } from './levels.ts';
import { horizonAt, valueOf, type Moment } from './moment.ts';

export const AXES = ['kw', 'kvar'] as const;
export type Axis = (typeof AXES)[number];

/** A device follows its order if it is within this share of its rating, and this many of its meter's deviations. */
const TOLERANCE_SHARE = 0.05;
const TOLERANCE_SIGMAS = 4;
/** A capacitor bank gives its setting times the voltage squared. */
const BANK_SHARE = 0.2;
/** A renewable unit gives nothing below this share of its rating. */
const DARK_SHARE = 0.005;
/** One that gives nothing has tripped if its neighbours give this much, or failing them if this much sun is forecast. */
const SHOWN_LEVEL = 0.2;
const FORECAST_SUN = 0.3;

/** A device's readings at a moment, against its orders. */
export interface Delivery {
  given: Partial<SetPoint>;
  ordered: SetPoint;
  /** The quantities that lie outside all that it was told lately. */
  astray: Axis[];
  /** It gives no P and no Q. */
  isSilent: boolean;
  /** Its P has got to its order, and is not merely ramping there. */
  hasArrived: boolean;
}

/** Where its P last was in place, from which a ramp is reckoned. */
export interface Foothold {
  kw: number;
  timeMs: number;
}

export function toleranceOf({ accuracy }: Moment, device: Device, axis: Axis, value = 0): number {
  const sigma = sigmaOf({ quantity: axis, name: device.id }, value, accuracy);
  const { stepKvar } = device;
  const own = stepKvar
    ? Math.max(0.3 * stepKvar, BANK_SHARE * Math.abs(value))
    : TOLERANCE_SHARE * ratingOf(device, axis);
  return Math.max(own, TOLERANCE_SIGMAS * sigma);
}

/** Judges the devices of one moment. */
export class Deliveries {
  readonly #moment: Moment;
  readonly #horizon: Horizon;
  readonly #buses: Map<number, Bus>;
  readonly #byColumn: Map<string | undefined, Device[]>;

  constructor(moment: Moment) {
    const { site, forecast } = moment;
    const devices = devicesOf(site);
    const needed = new Set(devices.map(({ bus }) => bus));
    this.#moment = moment;
    this.#horizon = horizonAt(moment, { ...forecast, ...measuredLevels(moment) });
    this.#buses = new Map(site.network.buses.filter(({ id }) => needed.has(id)).map((bus) => [bus.id, bus]));
    this.#byColumn = Map.groupBy(devices, ({ renewable, column }) => renewable && column?.name);
  }

  /** Undefined where neither its P nor its Q is read. */
  of(device: Device, soc: number | undefined, foothold: Foothold | undefined): Delivery | undefined {
    const moment = this.#moment;
    const { id, hasKw, hasKvar, renewable } = device;
    const kw = hasKw ? (valueOf(moment, 'kw', id) ?? (valueOf(moment, 'on', id) === 0 ? 0 : undefined)) : undefined;
    const kvar = hasKvar ? valueOf(moment, 'kvar', id) : undefined;
    if (kw === undefined && kvar === undefined) return undefined;
    const given = { kw, kvar };
    const orders = moment.recentOrders.map(({ devices }) => devices[id]);
    const isNothing = (axis: Axis): boolean => Math.abs(given[axis] ?? 0) <= this.#nothingOf(device, axis);
    const isSilent = AXES.every(isNothing) && (kw !== undefined || !hasKw);
    const { kw: orderedKw = 0, kvar: orderedKvar = 0 } = moment.orders?.devices[id] ?? {};
    const delivery = { given, ordered: { kw: orderedKw, kvar: orderedKvar }, isSilent };
    if (!orders.length || orders.some((order) => !order)) return { ...delivery, astray: [], hasArrived: true };

    const isWithin = (axis: Axis, ends: number[]): boolean => {
      const value = given[axis];
      if (value === undefined) return true;
      const nearest = clamp(value, Math.min(...ends), Math.max(...ends));
      return Math.abs(value - nearest) <= toleranceOf(moment, device, axis, nearest);
    };
    const endsKw = orders.flatMap((order) => this.#endsKw(device, order, soc));
    const endsKvar = orders.flatMap((order) => this.#endsKvar(device, order, kw));
    const hasArrived = isWithin('kw', endsKw);
    const from = foothold ?? { kw: kw ?? 0, timeMs: moment.timeMs };
    const isRamping =
      !hasArrived && isWithin('kw', [...endsKw, ...this.#rampKw(device, orders[orders.length - 1], from)]);
    const isDark = renewable !== undefined && isSilent && this.#shouldRun(device, orders);
    // Too little wind stops a unit that has a minimum, and its Q with it.
    const isBecalmed = Boolean(renewable?.minKw) && isSilent && !isDark;
    const astray = AXES.filter((axis) =>
      axis === 'kw' ? isDark || !(hasArrived || isRamping) : !isBecalmed && !isWithin('kvar', endsKvar),
    );
    return { ...delivery, astray, hasArrived };
  }

  #nothingOf(device: Device, axis: Axis): number {
    if (!device.renewable || axis === 'kvar') return toleranceOf(this.#moment, device, axis);
    const sigma = sigmaOf({ quantity: axis, name: device.id }, 0, this.#moment.accuracy);
    return Math.max(DARK_SHARE * ratingOf(device, axis), TOLERANCE_SIGMAS * sigma);
  }

  #follow(device: Device, order: Order, state: StartState, hours: number): SetPoint {
    const moment = { state, horizon: this.#horizon, period: 0, hours };
    return device.follow(order, moment, this.#buses.get(device.bus) as Bus);
  }

  /** The weather may give anything below a cap, and a device that is about to run into a limit may have stopped. */
  #endsKw(device: Device, order: Order, soc: number | undefined): number[] {
    const { id, renewable } = device;
    if (renewable) return [0, order.isUncapped && order.on !== false ? Infinity : order.kw];
    const state = { soc: soc === undefined ? undefined : { [id]: soc }, units: { [id]: { on: order.on ?? true } } };
    const { kw } = this.#follow(device, order, state, STEP_HOURS);
    return Math.abs(kw - order.kw) > 1 ? [order.kw, 0] : [order.kw];
  }

  /** A unit gives as much of its ordered Q as its P allows. Where P is not read, the weather may have made it anything. */
  #endsKvar(device: Device, order: Order, kw: number | undefined): number[] {
    const { id, renewable, ratedKw } = device;
    if (!ratedKw || order.on === false) return [order.kvar];
    if (renewable) {
      const outputsKw = kw === undefined ? [0, renewable.maxKw] : [kw];
      return [order.kvar, ...outputsKw.map((outputKw) => renewable.kvarAt(outputKw, order.kvar))];
    }
    const state = { units: { [id]: { on: true } } };
    return [order.kvar, this.#follow(device, { ...order, kw: kw ?? order.kw }, state, STEP_HOURS).kvar];
  }

  /** Where half of its ramp rate would have brought it; nothing if it needs no time. */
  #rampKw(device: Device, order: Order, from: Foothold): number[] {
    if (!device.ratedKw || device.renewable) return [];
    const hours = Math.max(MINUTE_MS, this.#moment.timeMs - from.timeMs) / HOUR_MS / 2;
    const on = from.kw > toleranceOf(this.#moment, device, 'kw') || (order.on ?? true);
    return [this.#follow(device, order, { units: { [device.id]: { on, kw: from.kw } } }, hours).kw];
  }

  #shouldRun(device: Device, orders: Order[]): boolean {
    const moment = this.#moment;
    const { column, renewable, ratedKw = 0 } = device;
    if (!column || !renewable || isCurtailing(moment, device, 0)) return false;
    const neighbours = (this.#byColumn.get(column.name) ?? []).flatMap((other) => {
      const kw = other.id === device.id ? undefined : valueOf(moment, 'kw', other.id);
      return kw === undefined ? [] : kw / ratingOf(other, 'kw');
    });
    const running = neighbours.filter((level) => level > DARK_SHARE);
    const shown =
      valueOf(moment, 'profile', column.name) ?? (neighbours.length ? sum(running) / (running.length || 1) : undefined);
    const isOffered =
      shown === undefined
        ? column.kind === 'pv' && moment.forecast[column.name] > FORECAST_SUN
        : shown > SHOWN_LEVEL + renewable.minKw / ratedKw;
    return isOffered && orders.every(({ kw, isUncapped }) => isUncapped || kw > toleranceOf(moment, device, 'kw'));
  }
}
