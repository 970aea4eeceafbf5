import { QUARTER_HOUR_MS } from '../common/time.ts';
import { withRole } from '../devices/index.ts';
import type { Finding } from '../dispatch/problem.ts';
import { exportCeilingsOf, type PricedPeriod } from '../dispatch/renewableCaps.ts';
import { setPointOf, type DevicePoint, type Order, type Period } from '../dispatch/schedule.ts';
import type { Site } from '../site/schema.ts';
import type { Scheme } from './scheme.ts';

/** A planned output this close to what is available is not a curtailment. */
const CURTAILED_KW = 0.5;

/** What the plant is told for a period. */
export interface Orders {
  tap: number;
  devices: Record<string, Order>;
}

export const isCurtailed = ({ kw, availableKw = Infinity }: DevicePoint): boolean => kw < availableKw - CURTAILED_KW;

/**
 * The paper's schemes cap renewables at the plan. Ours cap them where the plan curtails them, or short of a
 * negative export price. A correction or a hold that has set the caps itself keeps them under any scheme.
 */
export function ordersOf(site: Site, period: PricedPeriod & Pick<Period, 'tap' | 'trialTap'>, scheme: Scheme): Orders {
  const devices: Orders['devices'] = {};
  for (const id in period.devices) {
    const { kw, kvar, on } = period.devices[id];
    devices[id] = on === undefined ? { kw, kvar } : { kw, kvar, on };
  }
  const isCappedAtPlan = scheme !== 'rolling' && scheme !== 'dayAheadUncapped';
  const ceilingsKw = exportCeilingsOf(site, period);
  for (const { id } of withRole(site, 'renewable')) {
    const point: DevicePoint | undefined = period.devices[id];
    if (!point || point.on === false) continue;
    const { capKw = isCappedAtPlan || isCurtailed(point) ? point.kw : (ceilingsKw.get(id) ?? null) } = point;
    if (capKw === null) devices[id].isUncapped = true;
    else devices[id].kw = capKw;
  }
  for (const id in period.devices) {
    const { trial } = period.devices[id];
    if (!trial) continue;
    if (trial.kw !== undefined) delete devices[id].isUncapped;
    Object.assign(devices[id], trial);
  }
  return { tap: period.trialTap ?? period.tap, devices };
}

/** What comes of orders where some devices cannot follow them. */
export function asDelivered(orders: Orders, found: Finding | undefined): Orders {
  if (!found) return orders;
  const devices = { ...orders.devices };
  for (const [id, { out, kw, kvar, mostDrawKw = Infinity }] of Object.entries(found.devices)) {
    const order = setPointOf(orders, id);
    devices[id] = out
      ? { kw: 0, kvar: 0, on: false }
      : { ...order, kvar: kvar ?? order.kvar, kw: kw ?? Math.max(order.kw, -mostDrawKw) };
  }
  return { tap: found.stuckTap?.position ?? orders.tap, devices };
}

/** The period in force in each of `count` quarter-hours from `fromMs`. Each holds until the next one starts. */
export function byQuarterHour(periods: Period[], fromMs: number, count: number): Period[] {
  const startsMs = periods.map(({ time }) => Date.parse(time));
  let at = 0;
  return Array.from({ length: count }, (_, quarter) => {
    while (startsMs[at + 1] <= fromMs + quarter * QUARTER_HOUR_MS) at++;
    return periods[at];
  });
}
