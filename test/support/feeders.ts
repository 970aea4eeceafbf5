import { RadialFlow } from '../../src/engine/network/radialFlow.ts';
import { treeOf } from '../../src/engine/network/tree.ts';
import { parseSite } from '../../src/engine/site/parse.ts';
import type { Branch, Bus, Network, Site } from '../../src/engine/site/schema.ts';

/** What is left out of the counts is drawn from the seed; each `true` below is off unless asked for. */
export interface FeederOptions {
  buses?: number;
  pv?: number;
  wind?: number;
  dispatchable?: number;
  storage?: number;
  flexibleLoads?: number;
  svcs?: number;
  /** Counts that are left out are 0. */
  onlyNamedDevices?: boolean;
  /** Commitment on the dispatchable units, and the defaults of the next two. */
  discrete?: boolean;
  capacitors?: number;
  tapChanger?: boolean;
  negativePrices?: boolean;
  ratings?: boolean;
  voltageWeightKwPerPu?: number;
  /** The largest voltage drop at nominal load with every device off; 0.015 to 0.035 if left out. */
  dropPu?: number;
  // The outside checker models none of the following.
  ratios?: boolean;
  shunts?: boolean;
  charging?: boolean;
  fixedGeneration?: boolean;
  sources?: number;
}

export class Dice {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1);
  }

  /** Mulberry32. */
  next(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let t = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  }

  between = (min: number, max: number) => tidy(min + (max - min) * this.next());
  whole = (min: number, max: number) => min + Math.floor((max - min + 1) * this.next());
  chance = (share: number) => this.next() < share;
  pick = <T>(items: readonly T[]) => items[this.whole(0, items.length - 1)];

  shuffled<T>(items: T[]): T[] {
    const keyed = items.map((item) => ({ item, key: this.next() }));
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  }
}

const tidy = (value: number) => Number(value.toPrecision(5));
const times = <T>(count: number, make: (index: number) => T) => Array.from({ length: count }, (_, i) => make(i));

function randomBuses(dice: Dice, options: FeederOptions, count: number, kv: number, totalKw: number): Bus[] {
  let id = dice.whole(-5, 100);
  const ids = dice.shuffled(times(count, () => (id += dice.whole(1, 9))));
  const sources = options.sources ?? 1;
  const meanKw = totalKw / (count - sources);
  return ids.map((id, index) => {
    const isIdle = index < sources || (index < count - 1 && dice.chance(0.15));
    const loadKw = isIdle ? 0 : tidy(meanKw * dice.between(0.3, 2));
    const bus: Bus = { id, kv, loadKw, loadKvar: tidy(loadKw * dice.between(0.1, 0.6)) };
    if (options.shunts && dice.chance(0.3))
      Object.assign(bus, {
        shuntKw: dice.between(0, 0.02 * meanKw),
        shuntKvar: dice.between(-0.1 * meanKw, 0.3 * meanKw),
      });
    if (options.fixedGeneration && loadKw && dice.chance(0.3))
      Object.assign(bus, {
        generationKw: dice.between(0, 0.25 * loadKw),
        generationKvar: dice.between(0, 0.1 * loadKw),
      });
    return bus;
  });
}

/** Runs of buses that branch off anywhere earlier, so that depth grows slowly with size, as in real feeders. */
function randomBranches(dice: Dice, options: FeederOptions, buses: Bus[], totalKw: number): Branch[] {
  const sources = options.sources ?? 1;
  return buses.slice(sources).map((bus, k) => {
    const index = k + sources;
    const parent = buses[k < sources ? k : dice.chance(0.7) ? index - 1 : dice.whole(0, index - 1)];
    const isTransformer = options.ratios && dice.chance(Math.min(0.3, 4 / buses.length));
    bus.kv = isTransformer ? tidy(parent.kv / 2) : parent.kv;
    const [from, to] = dice.shuffled([parent, bus]);
    const ohm = (1e-4 * from.kv ** 2 * 1000) / totalKw;
    return {
      from: from.id,
      to: to.id,
      rOhm: dice.chance(0.08) ? 0 : ohm * dice.between(0.2, 1.5),
      xOhm: ohm * dice.between(0.2, 1.2),
      closed: true,
      ...(isTransformer && { ratio: dice.between(0.995, 1.005) }),
      ...(options.charging && { chargingKvar: dice.between(0, (0.1 * totalKw) / buses.length) }),
    };
  });
}

function nominalFlow(network: Network): RadialFlow {
  const flow = new RadialFlow(treeOf(network, 1));
  flow.tree.buses.forEach((bus, node) => {
    flow.demandKw[node] = bus.loadKw;
    flow.demandKvar[node] = bus.loadKvar;
  });
  flow.solve(1);
  return flow;
}

function randomNetwork(dice: Dice, options: FeederOptions, kv: number, totalKw: number): Network {
  const sources = options.sources ?? 1;
  const buses = randomBuses(dice, options, Math.max(options.buses ?? dice.whole(4, 30), 2 * sources), kv, totalKw);
  const branches = randomBranches(dice, options, buses, totalKw);
  const network: Network = { source: buses[0].id, buses, branches };
  if (sources > 1)
    network.extraSources = buses
      .slice(1, sources)
      .map(({ id }) => ({ bus: id, ...(dice.chance(0.5) && { voltagePu: dice.between(0.995, 1.01) }) }));

  const dropPu = 1 - Math.sqrt(nominalFlow(network).v.reduce((lowest, v) => Math.min(lowest, v)));
  const stretch = Math.min((options.dropPu ?? dice.between(0.015, 0.035)) / dropPu, 1200);
  for (const branch of branches)
    Object.assign(branch, { rOhm: tidy(branch.rOhm * stretch), xOhm: tidy(branch.xOhm * stretch) });
  if (options.ratings) {
    const flow = nominalFlow(network);
    flow.tree.branches.forEach((branch, node) => {
      if (branch && dice.chance(0.5))
        branch.maxKva = tidy(flow.branchKva(node) * dice.between(1.1, 1.6) + 0.02 * totalKw);
    });
  }
  const ties = times(dice.whole(0, 3), () => [dice.pick(buses).id, dice.pick(buses).id])
    .filter(([from, to]) => from !== to)
    .map(([from, to]) => ({ from, to, rOhm: 1, xOhm: 1, closed: false }));
  return { ...network, buses: dice.shuffled(buses), branches: dice.shuffled([...branches, ...ties]) };
}

function randomDevices(dice: Dice, options: FeederOptions, network: Network, totalKw: number) {
  const loaded = network.buses.filter((bus) => bus.loadKw > 0);
  /** The devices of a kind together come to about `share` of the load. */
  const some = <T>(prefix: string, wanted: number | undefined, share: number, make: (kw: number, bus: Bus) => T) => {
    const count = wanted ?? (options.onlyNamedDevices ? 0 : dice.whole(0, 2));
    return times(count, (index) => {
      const bus = dice.pick(loaded);
      const kw = tidy(((share * totalKw) / Math.max(count, 2)) * dice.between(0.6, 1.4));
      return { id: `${prefix}${index + 1}`, bus: bus.id, ...make(kw, bus) };
    });
  };
  const renewable = { costPerKwh: 0.08, subsidyPerKwh: dice.pick([0, 0.2]) };
  const dfig = (kw: number) => ({
    statorVoltageV: 398,
    statorReactanceOhm: tidy(1476 / kw),
    magnetisingReactanceOhm: tidy(1428 / kw),
    maxRotorCurrentA: kw,
  });
  const commitment = (kw: number) => ({
    minKw: tidy(0.3 * kw),
    minUpHours: dice.whole(1, 4),
    minDownHours: dice.whole(1, 3),
    startupCost: dice.between(0, 0.08 * kw),
    shutdownCost: dice.between(0, 0.04 * kw),
    initiallyOn: dice.chance(0.3),
  });
  const capacitors = options.capacitors ?? (options.discrete && !options.onlyNamedDevices ? dice.whole(1, 2) : 0);
  return {
    generators: [
      ...some('PV', options.pv, 0.3, (kw) => ({ kind: 'pv', ratedKw: kw, ratedKva: tidy(1.1 * kw), ...renewable })),
      ...some('WG', options.wind, 0.3, (kw) => ({
        kind: 'wind',
        ratedKw: kw,
        ...renewable,
        ...(dice.chance(0.6) && { dfig: dfig(kw) }),
      })),
      ...some('GT', options.dispatchable ?? (options.discrete ? dice.whole(1, 2) : undefined), 0.25, (kw) => ({
        kind: 'dispatchable',
        ratedKw: kw,
        ratedKva: tidy(1.25 * kw),
        costPerKwh: dice.between(0.4, 0.56),
        ...(dice.chance(0.7) && { rampUpKwPerHour: tidy(0.5 * kw), rampDownKwPerHour: tidy(0.6 * kw) }),
        ...(options.discrete && { commitment: commitment(kw) }),
      })),
    ],
    storage: some('ESS', options.storage, 0.16, (kw) => ({
      energyKwh: tidy(kw * dice.between(2, 4)),
      powerKw: kw,
      ...(dice.chance(0.5) && { ratedKva: tidy(1.1 * kw) }),
      socMin: 0.1,
      socMax: 0.9,
      socStart: dice.between(0.2, 0.8),
      chargeEfficiency: dice.between(0.88, 0.99),
      dischargeEfficiency: dice.between(0.88, 0.99),
      costPerKwh: dice.pick([0, 0.05]),
    })),
    flexibleLoads: some('FL', options.flexibleLoads, 0, (_, bus) => ({
      maxKw: tidy(bus.loadKw * dice.between(0.2, 0.5)),
      compensationPerKwh: dice.between(0.5, 0.7),
    })),
    compensators: [
      ...some('SVC', options.svcs, 0.2, (kvar) => ({ kind: 'svc', minKvar: dice.pick([0, -kvar]), maxKvar: kvar })),
      ...some('CB', capacitors, 0.08, (kvar) => ({
        kind: 'capacitor',
        maxKvar: kvar * dice.whole(1, 3),
        stepKvar: kvar,
      })),
    ],
  };
}

/** A valid radial site, the same for the same seed and options, that normally holds its limits at up to nominal load. */
export function randomSite(seed: number, options: FeederOptions = {}): Site {
  const dice = new Dice(seed);
  const kv = dice.pick((options.buses ?? 0) > 200 ? [10, 20, 35] : [0.4, 6.6, 10, 12.66, 20, 35]);
  const totalKw = tidy((kv < 1 ? 200 : 300 * kv) * dice.between(0.6, 1.4));
  const network = randomNetwork(dice, options, kv, totalKw);
  const loadKw = network.buses.reduce((sum, bus) => sum + bus.loadKw, 0);
  const tapChanger = {
    stepPu: 0.0125,
    min: -2,
    max: 2,
    maxMovesPerDay: dice.whole(2, 6),
    costPerMove: tidy(loadKw / 1000),
  };
  return parseSite({
    format: 1,
    name: `Random feeder ${seed}`,
    timeZone: 'Europe/Brussels',
    currency: 'CNY',
    voltageLimitsPu: [0.95, 1.05],
    voltageWeightKwPerPu: options.voltageWeightKwPerPu ?? dice.pick([0, tidy((0.1 * loadKw) / network.buses.length)]),
    tariff: [
      { from: '00:00', price: dice.between(0.25, 0.35) },
      { from: '07:00', price: dice.between(0.45, 0.6) },
      { from: '11:30', price: options.negativePrices ? dice.between(-0.2, -0.02) : dice.between(0.35, 0.5) },
      { from: '17:00', price: dice.between(0.5, 0.7) },
      { from: '22:00', price: dice.between(0.3, 0.4) },
    ],
    grid: {
      maxImportKw: tidy(1.4 * loadKw),
      maxExportKw: dice.pick([0, tidy(0.3 * loadKw)]),
      voltagePu: dice.pick([1, 1, 1.01]),
      exportPrice: dice.pick([0, 0.2]),
      reserveKw: dice.pick([0, tidy(0.05 * loadKw)]),
      ...((options.tapChanger ?? (options.discrete && !options.onlyNamedDevices)) && { tapChanger }),
    },
    ...randomDevices(dice, options, network, loadKw),
    network,
  });
}

/** The site with one or two shiftable loads more. Their windows start at any quarter-hour, and some run over midnight. */
export function withShiftableLoads(site: Site, seed: number): Site {
  const dice = new Dice(seed);
  const loaded = site.network.buses.filter((bus) => bus.loadKw > 0);
  const clock = (quarter: number) => new Date((quarter % 96) * 900_000).toISOString().slice(11, 16);
  const shiftableLoads = times(dice.whole(1, 2), (index) => {
    const maxKw = tidy(site.grid.maxImportKw * dice.between(0.02, 0.06));
    let quarter = dice.whole(0, 95);
    const windows = times(dice.whole(1, 2), () => {
      const [from, length] = [quarter, dice.whole(8, 40)];
      quarter += length + dice.pick([0, 5]);
      const energyKwh = tidy(maxKw * Math.floor(length / 4 - 1) * dice.between(0.1, 0.9));
      return { from: clock(from), to: clock(from + length), energyKwh };
    });
    return { id: `SL${index + 1}`, bus: dice.pick(loaded).id, maxKw, windows };
  });
  return parseSite({ ...site, shiftableLoads });
}
