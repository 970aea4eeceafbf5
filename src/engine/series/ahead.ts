import { sum } from '../common/numbers.ts';
import { DAY_MS, daySpanAt, quartersIn } from '../common/time.ts';
import { devicesOf, withRole } from '../devices/index.ts';
import type { Ahead } from '../dispatch/problem.ts';
import { columnsOf } from '../site/columns.ts';
import type { Site } from '../site/schema.ts';
import { quarterMean, type Profiles } from './profiles.ts';

/**
 * The day that holds `timeMs` and the next, for a site with a device that looks past midnight. Where the profiles lack a
 * value, that of the day before stands in. `tariffAt` gives the prices where the profiles have none.
 */
export function aheadOf(
  site: Site,
  profiles: Profiles,
  timeMs: number,
  tariffAt: (timesMs: number[]) => number[],
): Ahead | undefined {
  const devices = devicesOf(site);
  if (!devices.some(({ looksAhead }) => looksAhead)) return undefined;
  const today = daySpanAt(timeMs, site.timeZone);
  const timesMs = quartersIn({ fromMs: today.fromMs, toMs: daySpanAt(today.toMs, site.timeZone).toMs });
  const valueAt = (name: string, atMs: number): number | undefined =>
    [0, 1, 2].map((days) => quarterMean(profiles, name, atMs - days * DAY_MS)).find((value) => !Number.isNaN(value));
  const columns = columnsOf(site);
  const totalKw = (isLoad: boolean, atMs: number): number =>
    sum(
      columns.map(({ name, kind, nominalKw }) =>
        (kind === 'load') === isLoad ? nominalKw * (valueAt(name, atMs) ?? Number(isLoad)) : 0,
      ),
    );
  const fixedKw = sum(site.network.buses.map(({ generationKw = 0 }) => generationKw));
  const loadKw = timesMs.map((atMs) => totalKw(true, atMs) - fixedKw);
  const reliefKw = sum(devices.map(({ column, reach }) => (column ? 0 : reach.kw[1])));
  const netKw = timesMs.filter((atMs) => atMs < today.toMs).map((atMs, i) => loadKw[i] - totalKw(false, atMs));
  const isPriced = !Number.isNaN(quarterMean(profiles, 'price', timeMs));
  const support = devices.flatMap(({ bus, hasKvar, isSwitched, renewable, reach }) => {
    const kvar = renewable?.kvarAt(0, reach.kvar[1]) ?? reach.kvar[1];
    return hasKvar && !isSwitched && kvar > 0 ? { bus, kvar } : [];
  });
  const rooms = withRole(site, 'consumer').map(({ id, networkRoomKw }) => [
    id,
    networkRoomKw(site, support, timesMs, loadKw),
  ]);
  return {
    startMs: today.fromMs,
    loadKw,
    pricePerKwh: tariffAt(timesMs).map((price, i) => (isPriced ? (valueAt('price', timesMs[i]) ?? price) : price)),
    ...(isPriced && { isPriced }),
    leastPeakKw: Math.max(...netKw) - reliefKw,
    networkRoomKw: Object.fromEntries(rooms),
  };
}
