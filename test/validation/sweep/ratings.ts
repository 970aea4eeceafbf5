import { sum } from '../../../src/engine/common/numbers.ts';
import type { Site } from '../../../src/engine/site/schema.ts';
import type { Dice } from '../../support/feeders.ts';
import type { Day } from '../days.ts';
import { modelTree, type ModelNode } from '../shared.ts';

const WITH_LOSSES = 1.03;

interface Reach extends ModelNode {
  /** The ids of the buses that the branch feeds. */
  fed: Set<number>;
}

function reachesOf({ network }: Site): Reach[] {
  const reaches = modelTree(network).map((node) => ({ ...node, fed: new Set([node.bus.id]) }));
  for (const { parent, fed } of reaches.slice(1).reverse()) for (const id of fed) reaches[parent].fed.add(id);
  return reaches.slice(1);
}

/**
 * Rates a branch near its peak flow of the day, with renewables at full output and other devices idle. Import is rated
 * so that the devices beyond it must usually help, and sometimes cannot help enough. Export is rated below its peak.
 */
function rate({ site, rows }: Day, dice: Dice, { branch, fed }: Reach): void {
  const beyond = <Device extends { bus: number }>(devices: Device[]) => devices.filter(({ bus }) => fed.has(bus));
  const buses = site.network.buses.filter(({ id }) => fed.has(id));
  const [loadKw, loadKvar] = [sum(buses.map((bus) => bus.loadKw)), sum(buses.map((bus) => bus.loadKvar))];
  const [generators, storage] = [beyond(site.generators), beyond(site.storage)];
  const localKvar =
    sum(beyond(site.compensators).map(({ maxKvar }) => maxKvar)) +
    sum(generators.map(({ ratedKw, dfig }) => (dfig ? 0.4 : 0.7) * ratedKw));
  const reliefKw =
    sum(generators.map(({ kind, ratedKw }) => (kind === 'dispatchable' ? ratedKw : 0))) +
    sum(beyond(site.flexibleLoads).map(({ maxKw }) => maxKw)) +
    sum(storage.map(({ powerKw, energyKwh }) => Math.min(powerKw, energyKwh / 8)));
  const flows = rows.map((row) => ({
    kw: WITH_LOSSES * loadKw * row.load - sum(generators.map(({ kind, ratedKw }) => ratedKw * (row[kind] ?? 0))),
    kvar: Math.max(0, WITH_LOSSES * loadKvar * row.load - localKvar),
  }));
  const askedKw = dice.between(-0.2, 0.7) * reliefKw;
  const importKva = Math.max(...flows.map(({ kw, kvar }) => Math.hypot(Math.max(kw - askedKw, 0), kvar)));
  const exportKva = dice.between(0.5, 0.95) * Math.max(...flows.map(({ kw }) => -kw));
  // No line is built for a fraction of the load that it feeds.
  branch.maxKva = Number(Math.max(importKva, exportKva, 0.4 * Math.abs(loadKw), 1).toPrecision(4));
}

export function rateHeadLine(day: Day, dice: Dice): void {
  const heads = reachesOf(day.site).filter(({ parent }) => parent === 0);
  rate(
    day,
    dice,
    heads.reduce((a, b) => (b.fed.size > a.fed.size ? b : a)),
  );
}

/** Only a branch with a battery or a generator beyond it gives the plan anything to decide. */
export function rateLaterals(day: Day, dice: Dice): void {
  const { storage, generators } = day.site;
  const laterals = reachesOf(day.site).filter(
    ({ parent, fed }) => parent > 0 && [...storage, ...generators].some(({ bus }) => fed.has(bus)),
  );
  for (const lateral of dice.shuffled(laterals).slice(0, dice.whole(1, 3))) rate(day, dice, lateral);
}
