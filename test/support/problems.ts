import { plan } from '../../src/engine/dispatch/plan.ts';
import type { Problem, StepMinutes } from '../../src/engine/dispatch/problem.ts';
import type { SolveOptions } from '../../src/engine/dispatch/solver.ts';
import { horizonOf } from '../../src/engine/series/horizon.ts';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import { parseSite } from '../../src/engine/site/parse.ts';
import type { Site } from '../../src/engine/site/schema.ts';

export const solve = (problem: Problem, options: SolveOptions = {}) => plan(problem, options, { nowMs: () => 0 });

export const syntheticDay = (site: Site, day = '2026-06-18', stepMinutes: StepMinutes = 60): Problem => ({
  site,
  horizon: horizonOf(site, syntheticProfiles(site, day, day, 'forecast'), day, stepMinutes),
});

/** The start of an hour of the day on which `hoursOf` begins. */
export const hour = (index: number) => Date.UTC(2026, 5, 18, index);

/** One hour for each price, from midnight UTC. A series that is left out stands at 1. */
export function hoursOf(site: Site, pricePerKwh: number[], series: Record<string, number[]> = {}): Problem {
  const ones = pricePerKwh.map(() => 1);
  const timesMs = pricePerKwh.map((_, t) => hour(t));
  return {
    site,
    horizon: { stepMinutes: 60, timesMs, pricePerKwh, series: { load: ones, pv: ones, wind: ones, ...series } },
  };
}

/** 1,000 kW at bus 2, behind one 10 kV line that is lossless unless `branch` says otherwise. */
export const twoBuses = ({ grid = {}, branch = {}, load = {}, ...rest }: Record<string, unknown> = {}): Site =>
  parseSite({
    format: 1,
    name: 'Two buses',
    timeZone: 'UTC',
    currency: 'EUR',
    voltageLimitsPu: [0.95, 1.05],
    tariff: [{ from: '00:00', price: 0.3 }],
    grid: { maxImportKw: 2000, ...(grid as object) },
    network: {
      source: 1,
      buses: [
        { id: 1, kv: 10 },
        { id: 2, kv: 10, loadKw: 1000, ...(load as object) },
      ],
      branches: [{ from: 1, to: 2, rOhm: 0, xOhm: 0.1, ...(branch as object) }],
    },
    ...rest,
  });

export const TURBINE = {
  id: 'GT',
  bus: 2,
  kind: 'dispatchable',
  ratedKw: 400,
  ratedKva: 500,
  costPerKwh: 0.5,
  rampUpKwPerHour: 100,
  rampDownKwPerHour: 100,
  commitment: { minKw: 150, minUpHours: 3, minDownHours: 2, startupCost: 30, shutdownCost: 10 },
};

export const BATTERY = {
  id: 'ESS',
  bus: 2,
  energyKwh: 400,
  powerKw: 100,
  socMin: 0.1,
  socMax: 0.9,
  socStart: 0.5,
  chargeEfficiency: 0.8,
  dischargeEfficiency: 0.8,
  costPerKwh: 0.05,
};

export const TAP_CHANGER = { stepPu: 0.0125, min: -2, max: 2, maxMovesPerDay: 3, costPerMove: 5 };

/** As the paper has it: PV and wind may be switched off, at a cost. */
export const withSwitchedRenewables = (site: Site): Site =>
  parseSite({
    ...site,
    generators: site.generators.map((unit) => ({
      ...unit,
      commitment: {
        minKw: unit.kind === 'wind' ? 30 : 0,
        minUpHours: 2,
        minDownHours: 2,
        shutdownCost: 10,
        initiallyOn: true,
      },
    })),
  });

export const scaled = (problem: Problem, column: string, factor: number): Problem => ({
  ...problem,
  horizon: {
    ...problem.horizon,
    series: { ...problem.horizon.series, [column]: problem.horizon.series[column].map((value) => value * factor) },
  },
});
