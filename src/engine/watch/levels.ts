import { clamp, sum } from '../common/numbers.ts';
import { devicesOf } from '../devices/index.ts';
import type { Device } from '../devices/kind.ts';
import type { Estimate } from '../estimation/estimate.ts';
import { loadColumnOf } from '../network/topology.ts';
import type { Orders } from '../realtime/orders.ts';
import { columnsOf } from '../site/columns.ts';
import type { Site } from '../site/schema.ts';
import { valueOf, type Moment } from './moment.ts';

/** A unit within this share of its cap, or of the export limit, may have more to give. */
const AT_CAP_SHARE = 0.04;
const AT_CAP_KW = 4;
/** The meters tell the load once they leave less than this share of the doubt about it, or cover this share of it. */
const TOLD_DOUBT = 0.6;
const METERED_SHARE = 0.5;

/** Profile columns per unit, by name. */
export type Levels = Record<string, number>;

export function measuredLevels(moment: Moment): Levels {
  return Object.fromEntries(
    columnsOf(moment.site).flatMap(({ name }) => {
      const value = valueOf(moment, 'profile', name);
      return value === undefined ? [] : [[name, Math.max(0, value)]];
    }),
  );
}

/** Whether a renewable unit that gives this much is held back, so that the weather may offer more. */
export function isHeldBack(
  site: Site,
  orders: Orders[],
  { id, ratedKw = 0 }: Device,
  kw: number,
  gridKw?: number,
): boolean {
  if (gridKw !== undefined && gridKw + site.grid.maxExportKw < AT_CAP_KW + AT_CAP_SHARE * site.grid.maxExportKw)
    return true;
  return orders.some(({ devices }) => {
    const order = devices[id];
    if (!order || (order.isUncapped && order.on !== false)) return false;
    return order.kw < ratedKw && kw > (1 - AT_CAP_SHARE) * order.kw - AT_CAP_KW;
  });
}

export function isCurtailing(moment: Moment, device: Device, kw: number, gridKw = valueOf(moment, 'gridKw')): boolean {
  const { recentOrders, orders, site } = moment;
  return isHeldBack(site, [...recentOrders, ...(orders ? [orders] : [])], device, kw, gridKw);
}

/**
 * The power available before curtailment. Units that run free show it. Those that are held back show only that there
 * is at least so much, which is news only where it is more than was expected.
 */
export function renewableLevels(moment: Moment, kwOf: (device: Device) => number | undefined, gridKw?: number): Levels {
  const levels: Levels = {};
  const units = devicesOf(moment.site).flatMap((device) => {
    const kw = device.renewable && kwOf(device);
    // A unit that stops below its minimum says nothing of how far below it is.
    if (kw === undefined || !device.column || kw < (device.renewable?.minKw || -Infinity) / 2) return [];
    return { ...device.column, kw, isFree: !isCurtailing(moment, device, kw, gridKw) };
  });
  for (const [name, own] of Map.groupBy(units, (unit) => unit.name)) {
    const free = own.filter(({ isFree }) => isFree);
    const shown = free.length ? free : own;
    const level = clamp(sum(shown.map(({ kw }) => kw)) / sum(shown.map(({ nominalKw }) => nominalKw)), 0, 1);
    if (free.length || level >= (moment.forecast[name] ?? 0)) levels[name] = level;
  }
  return levels;
}

/** The load before shedding, over the buses that are fed. Empty where the meters say little of it. */
export function loadLevels({ site }: Moment, { buses, unfedBuses, used, loadDoubt }: Estimate): Levels {
  const [unfed, labels] = [new Set(unfedBuses), new Set(used)];
  const fed = site.network.buses.flatMap((bus, i) =>
    bus.loadKw && !unfed.has(bus.id) ? { bus, kw: buses[i].loadKw } : [],
  );
  const levels: Levels = {};
  for (const [name, own] of Map.groupBy(fed, ({ bus }) => loadColumnOf(bus))) {
    const nominalKw = sum(own.map(({ bus }) => bus.loadKw));
    const meteredKw = sum(own.map(({ bus }) => (labels.has(`loadKw:${bus.id}`) ? bus.loadKw : 0)));
    const isTold = labels.has('gridKw') || loadDoubt < TOLD_DOUBT || meteredKw / nominalKw > METERED_SHARE;
    if (isTold && nominalKw) levels[name] = Math.max(0, sum(own.map(({ kw }) => kw)) / nominalKw);
  }
  return levels;
}
