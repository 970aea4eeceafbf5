import { branchName } from '../../../engine/common/text.ts';
import { addDays, daySpan, MINUTE_MS } from '../../../engine/common/time.ts';
import { peakAfter } from '../../../engine/dispatch/peak.ts';
import { demandChargeOf } from '../../../engine/dispatch/prices.ts';
import type { Horizon, Problem, StartState } from '../../../engine/dispatch/problem.ts';
import { overMidnight } from '../../../engine/measurements/reckoning.ts';
import { networkStateOf, type NetworkState } from '../../../engine/network/networkState.ts';
import { renamedPoints, renamedState, renamesBetween } from '../../../engine/history/renames.ts';
import { periodAt, stateAt, type TimelinePeriod } from '../../../engine/history/timeline.ts';
import { columnsOf } from '../../../engine/site/columns.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { renamesAround } from '../../store/renames.ts';
import { readSchedule, readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import { activeScheduleOn } from '../../store/schedules.ts';
import { readSiteVersion } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';

/** The state at an instant of a timeline. If a schedule starts at that instant, its start state is used: it may be measured. */
export function plannedState(db: Database, site: Site, timeline: TimelinePeriod[], timeMs: number): StartState {
  const problemOf = ({ scheduleId }: TimelinePeriod): Problem => readScheduleInputs(db, scheduleId).problem;
  const { horizon, start } = problemOf(periodAt(timeline, timeMs) ?? timeline[0]);
  const renames = renamesAround(db, timeline[0].scheduleId, site);
  if (start && horizon.timesMs[0] === timeMs) return renamedState(start, renames);
  const periods = timeline.map((period) => renamedPoints(period, renames));
  const state = stateAt(site, periods, timeMs, renamedState(problemOf(timeline[0]).start ?? {}, renames));
  if (!site.grid.demandCharge) return state;
  // Of the schedules that have begun, the newest started from the latest peak.
  const newest = problemOf(
    timeline.reduce((last, one) => (one.timeMs <= timeMs && one.scheduleId > last.scheduleId ? one : last)),
  );
  const since = timeline.filter((one) => one.timeMs >= newest.horizon.timesMs[0] && one.timeMs < timeMs);
  const midnightPeakKw = newest.start?.midnightPeakKw ?? demandChargeOf(newest).peakKw;
  return { ...state, ...peakAfter(site, newest.start, since), midnightPeakKw };
}

/** The state in which the active plan of the day before leaves the feeder at midnight. Undefined if it has none. */
export function stateLeftFor(db: Database, siteId: number, site: Site, day: string): StartState | undefined {
  const before = activeScheduleOn(db, siteId, addDays(day, -1));
  if (!before) return undefined;
  const timeline = readTimeline(db, before.id);
  // A device that the site has gained since is as the site has it.
  const planned = readSiteVersion(db, before.siteVersionId).site;
  const left = plannedState(db, planned, timeline, daySpan(day, site.timeZone).fromMs);
  return overMidnight(renamedState(left, renamesBetween(planned, site)));
}

/** The conditions that `periods` were planned for, in the quarter-hours that start at `timesMs`: one for each. */
export function plannedQuarters(db: Database, site: Site, periods: TimelinePeriod[], timesMs: number[]): Horizon {
  const ids = [...new Set(periods.map(({ scheduleId }) => scheduleId))];
  const horizons = new Map(ids.map((id) => [id, readScheduleInputs(db, id).problem.horizon]));
  const valuesOf = (name: string): number[] =>
    timesMs.map((timeMs, t) => {
      const planned = horizons.get(periods[t].scheduleId);
      return planned?.series[name]?.[planned.timesMs.findLastIndex((startMs) => startMs <= timeMs)] ?? 0;
    });
  const series = Object.fromEntries(columnsOf(site).map(({ name }) => [name, valuesOf(name)]));
  const horizon: Horizon = { stepMinutes: 15, timesMs, series, pricePerKwh: periods.map((one) => one.pricePerKwh) };
  if (periods.some(({ exportPricePerKwh }) => exportPricePerKwh !== undefined))
    horizon.exportPricePerKwh = periods.map(({ exportPricePerKwh = site.grid.exportPrice }) => exportPricePerKwh);
  return horizon;
}

const ROWS = ['voltagePu', 'branchKw', 'branchKvar', 'branchKva', 'branchLossKw'] as const;

/** Voltages and flows with a row for each period of the timeline, each under the forecast that it was planned on. */
export function dayNetworkState(db: Database, scheduleId: number): NetworkState {
  const parts = [...Map.groupBy(readTimeline(db, scheduleId).entries(), ([, period]) => period.scheduleId)].map(
    ([id, periods]) => {
      const { problem } = readScheduleInputs(db, id);
      return { id, periods, horizon: problem.horizon, state: networkStateOf(problem, readSchedule(db, id).periods) };
    },
  );
  const day: NetworkState = { ...(parts.find(({ id }) => id === scheduleId) ?? parts[parts.length - 1]).state };
  for (const name of ROWS) day[name] = [];
  for (const { periods, horizon, state } of parts) {
    // A switch may have moved since. A branch that was open then carried nothing, and a bus that is new had no voltage.
    const places = new Map(state.branches.map((branch, column) => [branchName(branch), column]));
    const columns = day.branches.map((branch) => places.get(branchName(branch)) ?? -1);
    const busPlaces = new Map(state.busIds.map((id, column) => [id, column]));
    const busColumns = day.busIds.map((id) => busPlaces.get(id) ?? -1);
    for (const [row, { timeMs }] of periods)
      for (const name of ROWS) {
        const values = state[name][Math.floor((timeMs - horizon.timesMs[0]) / (horizon.stepMinutes * MINUTE_MS))];
        day[name][row] = (name === 'voltagePu' ? busColumns : columns).map((column) => values[column] ?? 0);
      }
  }
  return day;
}
