import { roundTo } from '../common/numbers.ts';
import type { Renewable } from '../devices/kind.ts';
import { exportCeilingsOf } from '../dispatch/renewableCaps.ts';
import type { Period, Schedule } from '../dispatch/schedule.ts';
import { earnedPerKwh } from '../site/tariff.ts';
import { isCurtailed, ordersOf } from './orders.ts';
import { AT_LIMIT_KW, type StressTest } from './stress.ts';

const BISECTIONS = 5;

/** The renewable units whose surplus is welcome in a period: running, not pinned, and worth their cost. */
function freeUnits({ problem, expected }: StressTest, period: Period, t: number): Renewable[] {
  const { site, pins = [], horizon } = problem;
  const timeMs = horizon.timesMs[t];
  const pinned = pins.filter(
    ({ fromMs, toMs, kw, out, on }) => timeMs >= fromMs && timeMs < toMs && (kw !== undefined || out || on === false),
  );
  const { gridKw, pricePerKwh, devices } = period;
  const worthPerKwh = gridKw > AT_LIMIT_KW ? pricePerKwh : earnedPerKwh(site.grid, period);
  return expected.renewables.filter(
    ({ id, costPerKwh }) =>
      devices[id].on !== false &&
      !problem.found?.devices[id]?.out &&
      !pinned.some(({ device }) => device === id) &&
      // A unit that the plan runs in full is worth its cost, or a limit needs it.
      (costPerKwh <= worthPerKwh || (pricePerKwh > 0 && !isCurtailed(devices[id]))),
  );
}

/**
 * Writes each renewable unit's cap into a new plan. There is none where the network can take all that the forecast's
 * interval allows; elsewhere it is as far above the planned output as the limits bear. The plant itself holds the
 * export limit.
 */
export function settleCaps(stress: StressTest, { periods, violations = [] }: Schedule): void {
  const { site } = stress.problem;
  const atPlan = periods.map((period) => ordersOf(site, period, 'dayAhead'));
  const states = stress.statesUnder(atPlan);
  const broken = new Set(violations.map(({ time }) => time));
  periods.forEach((period, t) => {
    const { devices } = period;
    // Where a limit is broken anyway, the test cannot tell that a curtailment is needless.
    const units = freeUnits(stress, period, t).filter(
      ({ id }) => !(broken.has(period.time) && isCurtailed(devices[id])),
    );
    const ceilingsKw = exportCeilingsOf(site, period);
    const excessesKwAt = (share: number | null): number[] => {
      for (const unit of units) {
        const { kw } = devices[unit.id];
        const surplusKw = Math.max(0, unit.availableKw(stress.swell.feeder.problem.horizon, t) - kw);
        const bearableKw = share === null ? Infinity : roundTo(kw + share * surplusKw, 3);
        const capKw = Math.min(bearableKw, ceilingsKw.get(unit.id) ?? Infinity);
        devices[unit.id].capKw = capKw === Infinity ? null : capKw;
      }
      return stress.excessesKw(t, states[t], ordersOf(site, period, 'rolling'));
    };
    for (const { id } of stress.expected.renewables) devices[id].capKw = devices[id].kw;
    const uncappedKw = excessesKwAt(null);
    if (!uncappedKw.some(Boolean)) return;
    const cappedKw = stress.excessesKw(t, states[t], atPlan[t]);
    // Case by case, or relief at one end of the interval could pay for a breach under the forecast itself.
    const isSafe = (excessesKw: number[]): boolean =>
      excessesKw.every((kw, i) => kw <= (cappedKw[i] ?? cappedKw.at(-1)));
    if (isSafe(uncappedKw)) return;
    let [safe, unsafe] = [0, 1];
    for (let step = 0; step < BISECTIONS; step++) {
      const share = (safe + unsafe) / 2;
      if (isSafe(excessesKwAt(share))) safe = share;
      else unsafe = share;
    }
    excessesKwAt(safe);
  });
}
