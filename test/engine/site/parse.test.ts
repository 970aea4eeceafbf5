import * as fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { treeOf } from '../../../src/engine/network/tree.ts';
import { faultsOfSite, parseSite } from '../../../src/engine/site/parse.ts';
import { Dice, randomSite } from '../../support/feeders.ts';

const example = () => JSON.parse(readFileSync('examples/ieee33-discrete.json', 'utf8'));

/** The example with one field, such as `storage.0.socMin`, set or removed. */
function changed(field: string, value: unknown) {
  const site = example();
  const keys = field.split('.');
  const parent = keys.slice(0, -1).reduce((part, key) => part[key], site);
  if (value === undefined) Reflect.deleteProperty(parent, keys.at(-1)!);
  else parent[keys.at(-1)!] = value;
  return site;
}

function fieldsOf(value: unknown, path = ''): string[] {
  if (typeof value !== 'object' || !value) return [];
  return Object.entries(value)
    .slice(0, Array.isArray(value) ? 5 : undefined)
    .flatMap(([key, inner]) => [path + key, ...fieldsOf(inner, `${path}${key}.`)]);
}

test('fills in the defaults, and a parsed site parses to itself', () => {
  const site = parseSite({
    ...changed('grid', { maxImportKw: 100 }),
    generators: undefined,
    network: {
      source: 7,
      buses: [
        { id: 7, kv: 10 },
        { id: -3, kv: 10 },
      ],
      branches: [{ from: -3, to: 7, rOhm: 0, xOhm: 0 }],
    },
    ...{ storage: [], flexibleLoads: [], compensators: [] },
  });
  expect(site.grid).toEqual({ maxImportKw: 100, maxExportKw: 0, voltagePu: 1, exportPrice: 0, reserveKw: 0 });
  expect(site.network.buses[1]).toEqual({ id: -3, kv: 10, loadKw: 0, loadKvar: 0 });
  expect(site.network.branches[0].closed).toBe(true);
  expect(site.generators).toEqual([]);
  expect(parseSite(site)).toEqual(site);
});

describe('one mistake gives one fault, at its field', () => {
  test.each<[string, unknown, string, RegExp]>([
    ['format', 2, 'newerFormat', /format 2.*newer/],
    ['format', '1', 'wrongValue', /must be 1/],
    ['name', '', 'missingField', /missing/],
    ['timeZone', 'Beijing', 'timeZone', /"Beijing"/],
    ['currency', '¥', 'wrongValue', /ISO 4217/],
    ['voltageLimitsPu.0', 1.06, 'conflict', /1.06.*1.05/],
    ['voltageLimitsPu.1', 105, 'outOfRange', /write 1.05/],
    ['tariff.0.from', '01:00', 'tariffStart', /00:00/],
    ['tariff.2.from', '07:00', 'tariffOrder', /07:00 does not come after 07:00/],
    ['tariff.1.from', '7am', 'wrongValue', /HH:MM/],
    ['grid.maxImportKw', '3200', 'wrongValue', /Remove the quotes/],
    ['grid.voltagePu', 12.66, 'outOfRange', /at most 1.5/],
    ['grid.tapChanger.stepPu', 1.25, 'tapRange', /0.0125/],
    ['grid.tapChanger.max', 1.5, 'wrongValue', /whole number/],
    ['generators.0.bus', 99, 'unknownBus', /Bus 99/],
    ['generators.0.kind', 'solar', 'wrongValue', /"pv" or "wind"/],
    ['generators.0.id', 'constructor', 'reservedName', /reserved/],
    ['generators.0.profile', 'price', 'reservedName', /another column/],
    ['generators.4.commitment.minKw', 401, 'conflict', /ratedKw, 400/],
    ['storage.0.id', 'PV10', 'duplicateId', /"PV10"/],
    ['storage.0.chargeEfficiency', 95, 'outOfRange', /write 0.95/],
    ['storage.0.dischargeEfficiency', 0, 'outOfRange', /above 0/],
    ['storage.0.energyKwh', undefined, 'missingField', /missing/],
    ['storage.0.socMin', 0.95, 'conflict', /socMax/],
    ['storage.0.selfDischargePerHour', 2, 'outOfRange', /write 0.02/],
    ['generators.0.minPowerFactor', 95, 'outOfRange', /write 0.95/],
    ['storage.0.socEnd', 0.95, 'conflict', /socMax/],
    ['compensators.0.stepKvar', undefined, 'missingField', /steps/],
    ['compensators.0.minKvar', 500, 'conflict', /maxKvar/],
    ['network.source', 0, 'unknownBus', /Bus 0/],
    ['network.branches.3.to', 77, 'unknownBus', /Bus 77/],
    ['network.branches.3.to', 4, 'selfLoop', /itself/],
    ['network.branches.3.rOhm', -1, 'outOfRange', /negative/],
    ['network.branches.33.closed', true, 'loop', /Open branch 9-15/],
    ['network.buses.4.voltageSetPu', 1.02, 'voltageControlled', /Bus 5/],
  ])('%s = %s', (field, value, code, words) => {
    const faults = faultsOfSite(changed(field, value));
    expect(faults.map((fault) => [fault.code, fault.path?.join('.')])).toEqual([[`site.${code}`, field]]);
    expect(`${faults[0].cause.en} ${faults[0].cure.en}`).toMatch(words);
    expect(faults[0].cause.zh).toMatch(/\p{Script=Han}/u);
  });
});

test('a misspelt field suggests the nearest, and is not also reported as missing', () => {
  const site = changed('storage.1.energyKwh', undefined);
  site.storage[1].enrgyKWh = 1200;
  expect(() => parseSite(site)).toThrow(/^storage\[1\]\.enrgyKWh \(ESS24\): .*Did you mean "energyKwh"\?[^\n]*$/);
});

test('names the buses of an island, and a bus id given twice', () => {
  expect(() => parseSite(changed('network.branches.15.closed', false))).toThrow(/Buses 17, 18 are an island/);
  expect(() => parseSite(changed('network.buses.33', { id: 5, kv: 10 }))).toThrow(/buses\[33\].*5 is a duplicate/);
});

test('a closed path between two sources is a loop, which only planning refuses', () => {
  const site = changed('network.extraSources', [{ bus: 18 }]);
  expect(() => parseSite(site)).toThrow(/Open branch 17-18/);
  expect(faultsOfSite(site, 'powerFlow')).toEqual([]);
});

test('opening the branches that it names makes a meshed network radial', () => {
  for (let seed = 0; seed < 40; seed++) {
    const site = randomSite(seed, { sources: 1 + (seed % 3) });
    const { buses, branches } = site.network;
    const [from, to] = new Dice(seed).shuffled(buses).map(({ id }) => id);
    branches.unshift({ from, to, rOhm: 1, xOhm: 1, closed: true });
    for (const branch of branches) branch.closed = true;
    const [{ cure }] = faultsOfSite(site);
    for (const name of cure.en.match(/-?\d+--?\d+/g)!)
      branches.findLast((branch) => branch.closed && `${branch.from}-${branch.to}` === name)!.closed = false;
    expect(treeOf(parseSite(site).network, 1).size).toBe(buses.length);
  }
});

test('any value in any field is accepted or refused, never a crash', async () => {
  const values = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(undefined, NaN, Infinity, 1e300, -1, 0, ''));
  const check = fc.property(fc.constantFrom(...fieldsOf(example())), values, (field, value) => {
    for (const { place, cause, cure } of faultsOfSite(changed(field, value)))
      expect(`${place.en} ${cause.en} ${cure.en} ${cause.zh}`).not.toMatch(/undefined|\[object/);
  });
  await fc.assert(check, { seed: 1, numRuns: 1000 });
  for (const value of [null, 3, 'site', []]) expect(faultsOfSite(value)).toHaveLength(1);
});
