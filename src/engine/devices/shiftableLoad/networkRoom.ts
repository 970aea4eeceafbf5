import { roundTo, sum } from '../../common/numbers.ts';
import { MINUTE_MS } from '../../common/time.ts';
import { Feeder } from '../../network/feeder.ts';
import { loadColumnOf, sourcePuAt } from '../../network/topology.ts';
import { offsetsOf } from '../../series/zone.ts';
import type { Site } from '../../site/schema.ts';
import type { KvarSupport } from '../kind.ts';
import { LOAD_ALLOWANCE } from './overnight.ts';
import type { ShiftableLoad } from './schema.ts';
import { isOvernight, openingAt } from './windows.ts';

/** The buses' load is rounded up to this share of its nominal, so that few power flows are needed. */
const LEVEL_STEP = 0.01;
/** A bus or a branch that feels less than this share of the load's effect at its own bus is on another lateral. */
const COUPLED_SHARE = 0.25;
const MOST_HALVINGS = 6;

const known = new WeakMap<Site, { feeder: Feeder; roomsKw: Map<string, number> }>();

/** Only a window over midnight needs it. At other times it is the load's rating. */
export function networkRoomsKw(
  load: ShiftableLoad,
  site: Site,
  support: KvarSupport,
  timesMs: number[],
  loadKw: number[],
): number[] {
  const offsetAt = offsetsOf(site.timeZone);
  return timesMs.map((timeMs, i) => {
    const minute = timeMs / MINUTE_MS + offsetAt(timeMs);
    const opening = openingAt(load, minute);
    if (!opening || !isOvernight(opening.window)) return load.maxKw;
    const others = (site.shiftableLoads ?? []).filter((other) => other.id !== load.id && openingAt(other, minute));
    return roundTo(roomKwAt(site, support, [load, ...others], LOAD_ALLOWANCE * loadKw[i]), 1);
  });
}

/**
 * What the first load can draw before a voltage or a branch reaches its limit, while the buses draw `loadKw` and the others
 * the same share of their ratings. It is negative where the network needs help even without them.
 */
function roomKwAt(site: Site, support: KvarSupport, loads: ShiftableLoad[], loadKw: number): number {
  const { buses } = site.network;
  const { feeder, roomsKw } = known.get(site) ?? { feeder: nominalFeeder(site), roomsKw: new Map<string, number>() };
  known.set(site, { feeder, roomsKw });
  const grossKw = loadKw + sum(buses.map(({ generationKw = 0 }) => generationKw));
  const steps = Math.ceil(grossKw / (sum(buses.map((bus) => bus.loadKw)) || Infinity) / LEVEL_STEP);
  const key = JSON.stringify([steps, loads.map(({ id }) => id)]);
  const roomKw = roomsKw.get(key) ?? loads[0].maxKw * roomShare(feeder, support, loads, steps * LEVEL_STEP);
  roomsKw.set(key, roomKw);
  return roomKw;
}

function nominalFeeder(site: Site): Feeder {
  const series = Object.fromEntries(site.network.buses.map((bus) => [loadColumnOf(bus), [1]]));
  return new Feeder({ site, horizon: { stepMinutes: 60, timesMs: [0], series, pricePerKwh: [0] } });
}

/** The voltages with the tap and the support raising them, and each branch's flow with or without that help. */
function stateAt(feeder: Feeder, support: KvarSupport, loads: ShiftableLoad[], level: number, share: number) {
  const { flow, problem, limitedNodes, ratedNodes } = feeder;
  const { site } = problem;
  const { min = 0, max = 0 } = site.grid.tapChanger ?? {};
  let tap = max;
  while (tap > min && sourcePuAt(site, tap) > site.voltageLimitsPu[1]) tap--;
  feeder.setLoads(0, level);
  for (const { bus, maxKw } of loads) feeder.inject(feeder.nodeOf(bus), -share * maxKw, 0);
  const plainKva = feeder.solve(tap) ? ratedNodes.map((node) => flow.branchKva(node)) : [];
  for (const { bus, kvar } of support) feeder.inject(feeder.nodeOf(bus), 0, kvar);
  if (!feeder.solve(tap)) return undefined;
  return {
    ownPu: flow.voltagePu(feeder.nodeOf(loads[0].bus)),
    voltagesPu: limitedNodes.map((node) => flow.voltagePu(node)),
    flowsKva: ratedNodes.map((node, i) => Math.min(flow.branchKva(node), plainKva[i] ?? Infinity)),
  };
}

/** Along the line through the power flows with no draw and with a full one, which errs on the safe side between them. */
function roomShare(feeder: Feeder, support: KvarSupport, loads: ShiftableLoad[], level: number): number {
  const idle = stateAt(feeder, support, loads, level, 0);
  for (let share = 1; idle && share >= 2 ** -MOST_HALVINGS; share /= 2) {
    const full = stateAt(feeder, support, loads, level, share);
    if (!full) continue;
    const [minPu] = feeder.problem.site.voltageLimitsPu;
    const within = (slack: number, used: number, coupled: number): number =>
      used > COUPLED_SHARE * coupled && coupled > 0 ? (share * slack) / used : Infinity;
    const shares = [
      ...idle.voltagesPu.map((pu, i) => within(pu - minPu, pu - full.voltagesPu[i], idle.ownPu - full.ownPu)),
      ...idle.flowsKva.map((kva, i) => {
        const { maxKva = Infinity } = feeder.tree.branches[feeder.ratedNodes[i]] ?? {};
        return within(maxKva - kva, full.flowsKva[i] - kva, share * loads[0].maxKw);
      }),
    ];
    return shares.reduce((least, one) => Math.min(least, one), 1);
  }
  return 0;
}
