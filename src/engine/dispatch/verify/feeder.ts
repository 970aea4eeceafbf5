import { RadialFlow } from '../../network/radialFlow.ts';
import { treeOf, type Tree } from '../../network/tree.ts';
import { loadColumnOf } from '../../site/devices.ts';
import type { Problem } from '../problem.ts';
import type { PeriodSetPoints, SetPoint } from '../schedule.ts';

const FLOW_TOLERANCE = 1e-9;
const IDLE: SetPoint = { kw: 0, kvar: 0 };

export const setPointOf = (period: PeriodSetPoints, id: string): SetPoint => period.devices[id] ?? IDLE;

/** A problem's network, ready to be put into any period at any set points. */
export class Feeder {
  readonly problem: Problem;
  readonly tree: Tree;
  readonly flow: RadialFlow;
  /** Every node but the sources, and those fed by a branch with a rating. */
  readonly limitedNodes: number[] = [];
  readonly ratedNodes: number[] = [];
  /** The load of the period last set, before any shedding. */
  loadKw = 0;

  readonly #nominal: Record<'kw' | 'kvar' | 'generationKw' | 'generationKvar', Float64Array>;
  readonly #profiles: (number[] | undefined)[];
  #isWarm = false;

  constructor(problem: Problem) {
    const { site, horizon } = problem;
    const tree = treeOf(site.network, site.grid.voltagePu);
    const floats = (): Float64Array => new Float64Array(tree.size);
    const nominal = { kw: floats(), kvar: floats(), generationKw: floats(), generationKvar: floats() };
    tree.buses.forEach((bus, node) => {
      nominal.kw[node] = bus.loadKw;
      nominal.kvar[node] = bus.loadKvar;
      nominal.generationKw[node] = bus.generationKw ?? 0;
      nominal.generationKvar[node] = bus.generationKvar ?? 0;
      if (tree.branches[node]) this.limitedNodes.push(node);
      if (tree.branches[node]?.maxKva) this.ratedNodes.push(node);
    });
    this.problem = problem;
    this.tree = tree;
    this.flow = new RadialFlow(tree);
    this.#nominal = nominal;
    this.#profiles = tree.buses.map((bus) =>
      bus.loadKw || bus.loadKvar ? horizon.series[loadColumnOf(bus)] : undefined,
    );
  }

  nodeOf(bus: number): number {
    const node = this.tree.nodeOf.get(bus);
    if (node === undefined) throw new Error(`The network has no bus ${bus}.`);
    return node;
  }

  /** Sets the loads of a period, with every device idle. */
  setLoads(period: number, loadShare = 1): void {
    const { demandKw, demandKvar, capacitorKvar } = this.flow;
    const { kw, kvar, generationKw, generationKvar } = this.#nominal;
    const profiles = this.#profiles;
    let loadKw = 0;
    for (let node = 0; node < kw.length; node++) {
      const level = loadShare * (profiles[node]?.[period] ?? 0);
      loadKw += kw[node] * level;
      demandKw[node] = kw[node] * level - generationKw[node];
      demandKvar[node] = kvar[node] * level - generationKvar[node];
    }
    capacitorKvar.fill(0);
    this.loadKw = loadKw;
  }

  inject(node: number, kw: number, kvar: number): void {
    this.flow.demandKw[node] -= kw;
    this.flow.demandKvar[node] -= kvar;
  }

  setDevices(setPoints: PeriodSetPoints): void {
    const { generators, storage, flexibleLoads, compensators } = this.problem.site;
    for (const { id, bus } of [...generators, ...storage]) {
      const { kw, kvar } = setPointOf(setPoints, id);
      this.inject(this.nodeOf(bus), kw, kvar);
    }
    for (const { id, bus } of flexibleLoads) {
      const node = this.nodeOf(bus);
      const { loadKw, loadKvar } = this.tree.buses[node];
      const { kw } = setPointOf(setPoints, id);
      this.inject(node, kw, loadKw ? (kw * loadKvar) / loadKw : 0);
    }
    for (const { id, bus, kind } of compensators) {
      const { kvar } = setPointOf(setPoints, id);
      if (kind === 'capacitor') this.flow.capacitorKvar[this.nodeOf(bus)] += kvar;
      else this.inject(this.nodeOf(bus), 0, kvar);
    }
  }

  /** False when the voltage collapses. */
  solve(tap: number, tolerance = FLOW_TOLERANCE): boolean {
    const { voltagePu, tapChanger } = this.problem.site.grid;
    const sourcePu = voltagePu + tap * (tapChanger?.stepPu ?? 0);
    this.#isWarm =
      (this.#isWarm && this.flow.solve(sourcePu, true, tolerance)) || this.flow.solve(sourcePu, false, tolerance);
    return this.#isWarm;
  }

  run(period: number, setPoints: PeriodSetPoints, loadShare = 1): boolean {
    this.setLoads(period, loadShare);
    this.setDevices(setPoints);
    return this.solve(setPoints.tap);
  }
}
