import { sourceV, type Opf } from '../opf.ts';

/** Allows for losses, which these flows leave out. */
export const LOSS_ALLOWANCE = 1.1;

/**
 * Lossless flows and voltages of one period at two extremes, by node: heavy, with the batteries charging and only
 * the renewables that pay generating, and light, with everything that can feed in doing so. Nothing is shed in either.
 * They only guess which limits could bind.
 */
export class Extremes {
  readonly heavyKw: Float64Array;
  readonly lightKw: Float64Array;
  readonly kvar: Float64Array;
  readonly heavyV: Float64Array;
  readonly lightV: Float64Array;
  /** 1 where a bus further out is surely lower, and where the bus before is surely higher. */
  readonly hasLowerChild: Uint8Array;
  readonly hasHigherParent: Uint8Array;

  readonly #opf: Opf;
  readonly #feedsDevice: Uint8Array;

  constructor(opf: Opf) {
    const { size, parent } = opf.tree;
    const floats = (): Float64Array => new Float64Array(size);
    [this.heavyKw, this.lightKw, this.kvar, this.heavyV, this.lightV] = Array.from({ length: 5 }, floats);
    this.hasLowerChild = new Uint8Array(size);
    this.hasHigherParent = new Uint8Array(size);
    this.#opf = opf;
    const feedsDevice = (this.#feedsDevice = new Uint8Array(size));
    opf.owners.forEach(({ node }, i) => (feedsDevice[node] |= Number(!opf.envelope.devices[i].sheddable)));
    for (let node = size - 1; node > 0; node--) feedsDevice[parent[node]] |= feedsDevice[node];
  }

  moveTo(t: number, tap: number): void {
    const { tree, envelope, owners, demandKw, demandKvar, problem } = this.#opf;
    const { size, parent, r, x, scale, branches, shuntKvar } = tree;
    const { heavyKw, lightKw, kvar, heavyV, lightV, hasLowerChild, hasHigherParent } = this;
    for (let node = 0, spot = t * size; node < size; node++, spot++) {
      heavyKw[node] = lightKw[node] = demandKw[spot];
      kvar[node] = demandKvar[spot] - shuntKvar[node];
    }
    envelope.devices.forEach(({ minKw, maxKw, forcedOn, sheddable, renewable, costPerKwh }, i) => {
      if (sheddable) return;
      const isSureToRun = renewable && forcedOn?.[t] && costPerKwh < problem.horizon.pricePerKwh[t];
      if (isSureToRun) heavyKw[owners[i].node] -= maxKw[t];
      if (!forcedOn) heavyKw[owners[i].node] -= minKw[t];
      lightKw[owners[i].node] -= maxKw[t];
    });
    for (let node = size - 1; node > 0; node--) {
      heavyKw[parent[node]] += heavyKw[node];
      lightKw[parent[node]] += lightKw[node];
      kvar[parent[node]] += kvar[node];
    }
    hasLowerChild.fill(0);
    heavyV[0] = lightV[0] = sourceV(this.#opf, tap);
    for (let node = 1; node < size; node++) {
      const up = parent[node];
      const feedsDevice = this.#feedsDevice[node];
      // Devices will cancel the kvar that they can.
      const lightDrop = 2 * (r[node] * lightKw[node] + x[node] * (feedsDevice ? Math.min(0, kvar[node]) : kvar[node]));
      const heavyKvar = feedsDevice ? kvar[node] / 2 : kvar[node];
      heavyV[node] = heavyV[up] - 2 * LOSS_ALLOWANCE * (r[node] * heavyKw[node] + x[node] * heavyKvar);
      lightV[node] = lightV[up] - lightDrop;
      const isFalling = !feedsDevice && lightDrop >= 0 && scale[node] <= scale[up];
      if (isFalling) hasLowerChild[up] = 1;
      hasHigherParent[node] = isFalling && branches[up] ? 1 : 0;
    }
  }
}
