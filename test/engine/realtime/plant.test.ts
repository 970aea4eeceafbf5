import { describe, expect, it } from 'vitest';
import type { StartState } from '../../../src/engine/dispatch/problem.ts';
import type { Orders } from '../../../src/engine/realtime/orders.ts';
import { stepPlant } from '../../../src/engine/realtime/plant.ts';
import type { Site } from '../../../src/engine/site/schema.ts';
import { BATTERY, TAP_CHANGER, TURBINE, twoBuses } from '../../support/problems.ts';

const PV = { id: 'PV', bus: 2, kind: 'pv', ratedKw: 500 };

const step = (site: Site, devices: Orders['devices'], conditions = {}, state: StartState = {}, tap = 0) =>
  stepPlant(site, state, { tap, devices }, { load: 1, pv: 1, wind: 1, ...conditions });

describe('the plant', () => {
  it('gives the lesser of the cap and what is available, and clips Q to what is left', () => {
    const site = twoBuses({ generators: [PV] });
    const output = (order: Orders['devices'][string], pv: number) =>
      step(site, { PV: order }, { pv }).setPoints.devices.PV;
    expect(output({ kw: 300, kvar: 400 }, 0.8)).toEqual({ kw: 300, kvar: 400 });
    expect(output({ kw: 300, kvar: 400 }, 0.2)).toEqual({ kw: 100, kvar: 400 });
    expect(output({ kw: 300, kvar: -400, isUncapped: true }, 0.8)).toEqual({ kw: 400, kvar: -300 });
  });

  it('sheds no more than the bus draws', () => {
    const site = twoBuses({
      load: { loadKvar: 500 },
      flexibleLoads: [{ id: 'FL', bus: 2, maxKw: 200, compensationPerKwh: 1 }],
    });
    expect(step(site, { FL: { kw: 200, kvar: 0 } }, { load: 0.1 }).setPoints.devices.FL).toEqual({ kw: 100, kvar: 50 });
  });

  it('cuts renewables back pro rata to the export limit, losses included', () => {
    const wind = { ...PV, id: 'WG', kind: 'wind', ratedKw: 1500 };
    const site = twoBuses({ generators: [PV, wind], grid: { maxExportKw: 600 }, branch: { rOhm: 3 } });
    const { setPoints, flow } = step(site, { PV: { kw: 500, kvar: 0 }, WG: { kw: 1500, kvar: 0 } });
    // 600 kW at 10 kV is 60 A of line current times √3, which loses 10.8 kW in 3 Ω.
    expect(setPoints.devices.PV.kw).toBeCloseTo(1610.8 / 4, 2);
    expect(setPoints.devices.WG.kw).toBeCloseTo((3 * 1610.8) / 4, 2);
    expect(flow!.gridKw).toBeCloseTo(-600, 2);
  });

  it('stops a battery at its limits, and lets one outside them come back', () => {
    const run = (soc: number, kw: number) =>
      step(twoBuses({ storage: [BATTERY] }), { ESS: { kw, kvar: 0 } }, {}, { soc: { ESS: soc } }).state.soc.ESS;
    expect([run(0.5, -100), run(0.5, 64), run(0.89, -100), run(0.05, 100), run(0.05, -40)]).toEqual(
      [0.55, 0.45, 0.9, 0.05, 0.07].map((soc) => expect.closeTo(soc, 9)),
    );
  });

  it('holds a unit to its ramps and its up and down times', () => {
    const site = twoBuses({ generators: [TURBINE] });
    const next = (on: boolean, kw: number, heldHours: number, wanted: number) =>
      step(site, { GT: { kw: wanted, kvar: 0, on: wanted > 0 } }, {}, { units: { GT: { on, kw, heldHours } } }).state
        .units.GT;
    expect(next(false, 0, 2, 400)).toEqual({ on: true, kw: 150, heldHours: 0.25 });
    expect(next(false, 0, 1, 400)).toEqual({ on: false, kw: 0, heldHours: 1.25 });
    expect(next(true, 150, 1, 0)).toEqual({ on: true, kw: 150, heldHours: 1.25 });
    expect(next(true, 300, 5, 0)).toEqual({ on: true, kw: 275, heldHours: 5.25 });
    expect(next(true, 150, 5, 0)).toEqual({ on: false, kw: 0, heldHours: 0.25 });
  });

  it('counts tap moves', () => {
    const site = twoBuses({ grid: { tapChanger: TAP_CHANGER } });
    expect(step(site, {}, {}, { tap: 1, tapMovesUsed: 1 }, -1).state).toMatchObject({ tap: -1, tapMovesUsed: 3 });
  });
});
