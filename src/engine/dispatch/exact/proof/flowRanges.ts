import { kvarSpanOver } from '../../../devices/capability.ts';
import type { Opf } from '../opf.ts';
import type { Program } from '../program/program.ts';

/** By node: bounds on what its branch delivers and on its v, in any schedule that holds the limits. */
export type FlowRanges = Record<'minKw' | 'maxKw' | 'minKvar' | 'maxKvar' | 'minV' | 'maxV', Float64Array>;

/** A further source has no voltage limits, and its v is the main source's. */
export function voltageRanges(opf: Opf, leastSourceV: number, mostSourceV: number): Pick<FlowRanges, 'minV' | 'maxV'> {
  const { scale, branches } = opf.tree;
  const [minPu, maxPu] = opf.problem.site.voltageLimitsPu;
  return {
    minV: scale.map((level, node) => (branches[node] ? (minPu / level) ** 2 : leastSourceV)),
    maxV: scale.map((level, node) => (branches[node] ? (maxPu / level) ** 2 : mostSourceV)),
  };
}

/** What a device can inject is read from its columns in `widest`, so no kind of device can be left out. */
export function flowRanges(
  opf: Opf,
  period: number,
  widest: Program,
  { minV, maxV }: Pick<FlowRanges, 'minV' | 'maxV'>,
): FlowRanges {
  const { size, parent, r, x, shuntKw, shuntKvar } = opf.tree;
  const slice = (values: Float64Array): Float64Array => values.slice(period * size, (period + 1) * size);
  const [minKw, maxKw, minKvar, maxKvar] = [opf.demandKw, opf.demandKw, opf.demandKvar, opf.demandKvar].map(slice);
  const discOf = new Map(widest.discs.map((disc) => [disc.kvar, disc]));
  const mostShuntV = opf.problem.site.voltageLimitsPu[1] ** 2;
  opf.owners.forEach((owner, i) => {
    const { forcedOn } = opf.envelope.devices[i];
    for (const j of widest.columnsOf(period, owner)) {
      const { min, max, kw, kvar, isShunt } = widest.columns[j];
      // A shortfall injects nothing, and has no upper end to multiply by that.
      if (!kw && !kvar) continue;
      const disc = discOf.get(j);
      const ends: number[] = disc ? kvarSpanOver(disc, 0, widest.columns[disc.kw[0]].max) : [min, max];
      // A unit may be off, and a capacitor gives less at a lower voltage.
      if (forcedOn || isShunt) ends.push(0);
      const kws = ends.map((end) => kw * end);
      const kvars = ends.map((end) => kvar * end * (isShunt ? mostShuntV : 1));
      minKw[owner.node] -= Math.max(...kws);
      maxKw[owner.node] -= Math.min(...kws);
      minKvar[owner.node] -= Math.max(...kvars);
      maxKvar[owner.node] -= Math.min(...kvars);
    }
  });
  for (let node = size - 1; node > 0; node--) {
    const up = parent[node];
    minKw[node] += Math.min(shuntKw[node] * minV[node], shuntKw[node] * maxV[node]);
    maxKw[node] += Math.max(shuntKw[node] * minV[node], shuntKw[node] * maxV[node]);
    minKvar[node] -= Math.max(shuntKvar[node] * minV[node], shuntKvar[node] * maxV[node]);
    maxKvar[node] -= Math.min(shuntKvar[node] * minV[node], shuntKvar[node] * maxV[node]);
    const squaredKva = Math.max(minKw[node] ** 2, maxKw[node] ** 2) + Math.max(minKvar[node] ** 2, maxKvar[node] ** 2);
    // No branch drops more than the sum of its ends' voltages, which keeps the bound finite on any feeder.
    const current = Math.min(squaredKva / minV[node], (2 * (maxV[node] + maxV[up])) / (r[node] ** 2 + x[node] ** 2));
    minKw[up] += minKw[node];
    maxKw[up] += maxKw[node] + r[node] * current;
    minKvar[up] += minKvar[node] + Math.min(0, x[node]) * current;
    maxKvar[up] += maxKvar[node] + Math.max(0, x[node]) * current;
  }
  return { minKw, maxKw, minKvar, maxKvar, minV, maxV };
}
