import type { Breach } from '../../../engine/dispatch/schedule.ts';
import type { TimelinePeriod } from '../../../engine/history/timeline.ts';
import type { NetworkState } from '../../../engine/network/networkState.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { slotsOf } from '../../components/plan/periods.ts';
import { gridBreachesIn, type Snapshot } from './snapshot.ts';

/** What the verifier allows before it calls a limit broken. */
const [TOLERANCE_PU, TOLERANCE_KW] = [1e-4, 0.1];

/** A schedule's day on an even grid of times. */
export interface FeederDay {
  site: Site;
  timesMs: number[];
  periods: TimelinePeriod[];
  snapshots: Snapshot[];
}

function breachesAtGrid({ grid }: Site, { time, gridKw, reserveKw, isCollapsed }: TimelinePeriod): Breach[] {
  const excesses = [
    { kind: 'tieLine', side: 'max', amount: gridKw - grid.maxImportKw },
    { kind: 'tieLine', side: 'min', amount: -gridKw - grid.maxExportKw },
    { kind: 'reserve', side: 'min', amount: grid.reserveKw - reserveKw },
  ] as const;
  return excesses.flatMap((one) => (!isCollapsed && one.amount > TOLERANCE_KW ? { ...one, time, where: 'grid' } : []));
}

/** A collapsed period has no values. */
function plannedSnapshot(site: Site, period: TimelinePeriod, state: NetworkState, row: number): Snapshot {
  const [minPu, maxPu] = site.voltageLimitsPu;
  const voltagesPu = state.voltagePu[row];
  return {
    basis: 'planned',
    site,
    period,
    bus({ busIndex, feed }) {
      const voltagePu = voltagesPu[busIndex] || NaN;
      const side = voltagePu < minPu - TOLERANCE_PU ? 'min' : voltagePu > maxPu + TOLERANCE_PU ? 'max' : undefined;
      return { voltagePu, isUnfed: !period.isCollapsed && !voltagePu, outside: feed && side };
    },
    flow({ bus, busIndex, feed }) {
      if (!feed || !voltagesPu[busIndex]) return undefined;
      const { closedIndex, branch } = feed;
      const sign = branch.to === bus.id ? 1 : -1;
      const kva = state.branchKva[row][closedIndex];
      return {
        kw: sign * state.branchKw[row][closedIndex],
        kvar: sign * state.branchKvar[row][closedIndex],
        lossKw: state.branchLossKw[row][closedIndex],
        loading: branch.maxKva && kva / branch.maxKva,
        isOverloaded: kva > (branch.maxKva ?? Infinity) + TOLERANCE_KW,
      };
    },
    gridBreaches: gridBreachesIn(breachesAtGrid(site, period)),
  };
}

export function feederDayOf(site: Site, timeline: TimelinePeriod[], state: NetworkState): FeederDay {
  const { timesMs, periods } = slotsOf(timeline);
  const snapshots = periods.map((period) => plannedSnapshot(site, period, state, timeline.indexOf(period)));
  return { site, timesMs, periods, snapshots };
}
