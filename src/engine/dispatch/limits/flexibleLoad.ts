import { clamp } from '../../common/numbers.ts';
import { loadColumnOf } from '../../site/devices.ts';
import type { FlexibleLoadEnvelope } from '../envelope.ts';
import type { Problem } from '../problem.ts';
import { DevicePins } from './pins.ts';

/** Flexible loads at one bus share what it draws, the cheapest first. */
export function flexibleLoadEnvelopes(problem: Problem): FlexibleLoadEnvelope[] {
  const { site, horizon } = problem;
  const envelopes = new Array<FlexibleLoadEnvelope>(site.flexibleLoads.length);
  const unclaimedKw = new Map<number, number[]>();
  const byPrice = [...site.flexibleLoads.entries()].sort(([, a], [, b]) => a.compensationPerKwh - b.compensationPerKwh);
  for (const [index, load] of byPrice) {
    const bus = site.network.buses.find(({ id }) => id === load.bus);
    const drawnKw =
      unclaimedKw.get(load.bus) ??
      horizon.timesMs.map((_, t) => (bus?.loadKw ? bus.loadKw * horizon.series[loadColumnOf(bus)][t] : 0));
    unclaimedKw.set(load.bus, drawnKw);
    const pins = new DevicePins(problem, load.id);
    const limits: FlexibleLoadEnvelope = {
      availableKw: [],
      minKw: [],
      maxKw: [],
      kvarPerKw: bus?.loadKw ? bus.loadKvar / bus.loadKw : 0,
    };
    for (let t = 0; t < drawnKw.length; t++) {
      const { kw, on, out } = pins.at(t);
      pins.requireWithin(t, kw, 0, load.maxKw, 'kW');
      const availableKw = out || on === false ? 0 : clamp(drawnKw[t], 0, load.maxKw);
      drawnKw[t] -= availableKw;
      limits.availableKw.push(availableKw);
      limits.minKw.push(Math.min(kw ?? 0, availableKw));
      limits.maxKw.push(Math.min(kw ?? Infinity, availableKw));
    }
    envelopes[index] = limits;
  }
  return envelopes;
}
