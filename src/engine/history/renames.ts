import { DEVICE_LISTS, devicesOf } from '../devices/index.ts';
import type { Device } from '../devices/kind.ts';
import type { Pin, StartState } from '../dispatch/problem.ts';
import type { PeriodSetPoints } from '../dispatch/schedule.ts';
import type { Site } from '../site/schema.ts';

/** The present id of a device, by the id that it had. */
export type Renames = Map<string, string>;

/** Devices that have gone are taken to be renamed where as many of their type are new at their bus. */
export function renamesBetween(before: Site, after: Site): Renames {
  if (before === after) return new Map();
  const [old, now] = [devicesOf(before), devicesOf(after)];
  function onlyIn(devices: Device[], others: Device[]): Map<string, Device[]> {
    const ids = new Set(others.map(({ id }) => id));
    const own = devices.filter(({ id }) => !ids.has(id));
    return Map.groupBy(own, ({ type, bus }) => `${type} ${bus}`);
  }
  const added = onlyIn(now, old);
  return new Map(
    [...onlyIn(old, now)].flatMap(([place, gone]) => {
      const heirs = added.get(place) ?? [];
      return heirs.length === gone.length ? gone.map(({ id }, i) => [id, heirs[i].id] as const) : [];
    }),
  );
}

const renamedKeys = <Value>(byId: Record<string, Value>, renames: Renames): Record<string, Value> =>
  Object.fromEntries(Object.entries(byId).map(([id, value]) => [renames.get(id) ?? id, value]));

export function renamedState(state: StartState, renames: Renames): StartState {
  if (!renames.size) return state;
  const { soc, units, tallies } = state;
  return {
    ...state,
    ...(soc && { soc: renamedKeys(soc, renames) }),
    ...(units && { units: renamedKeys(units, renames) }),
    ...(tallies && { tallies: renamedKeys(tallies, renames) }),
  };
}

export const renamedPins = (pins: Pin[], renames: Renames): Pin[] =>
  pins.map((pin) => ({ ...pin, device: renames.get(pin.device) ?? pin.device }));

export const renamedPoints = <Points extends Pick<PeriodSetPoints, 'devices'>>(
  points: Points,
  renames: Renames,
): Points => (renames.size ? { ...points, devices: renamedKeys(points.devices, renames) } : points);

/** Periods that may have been planned for another version of a site, with this one's devices. One that is new did nothing. */
export function periodsOn<Period extends PeriodSetPoints>(site: Site, periods: Period[], renames: Renames): Period[] {
  const devices = devicesOf(site);
  const idle = ({ store }: Device) => ({ kw: 0, kvar: 0, ...(store ? { soc: store.socStart } : { on: false }) });
  return periods.map((period) => {
    const points = renamedPoints(period, renames).devices;
    const own = devices.map((device) => [device.id, points[device.id] ?? idle(device)]);
    return { ...period, devices: Object.fromEntries(own) };
  });
}

/** A site with the devices that `earlier` had and an edit has removed, wherever their bus is still there. */
export function withRemovedDevices(site: Site, earlier: Site, renames: Renames): Site {
  if (site === earlier) return site;
  const ids = new Set(devicesOf(site).map(({ id }) => id));
  const buses = new Set(site.network.buses.map(({ id }) => id));
  const isRemoved = ({ id, bus }: Pick<Device, 'id' | 'bus'>): boolean =>
    !ids.has(id) && !renames.has(id) && buses.has(bus);
  return DEVICE_LISTS.reduce((whole, list) => {
    const removed = (earlier[list] ?? []).filter(isRemoved);
    return removed.length ? { ...whole, [list]: [...(whole[list] ?? []), ...removed] } : whole;
  }, site);
}
