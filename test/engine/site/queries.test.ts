import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { valueAt, type Path } from '../../../src/engine/site/fault.ts';
import { parseSite } from '../../../src/engine/site/parse.ts';
import { queriesOfSite } from '../../../src/engine/site/queries/index.ts';
import type { Site } from '../../../src/engine/site/schema.ts';

const folder = join(import.meta.dirname, '../../../examples');
const read = (name = 'ieee33-discrete.json') => parseSite(JSON.parse(readFileSync(join(folder, name), 'utf8')));

/** The example with some fields changed. It is parsed again, since a query must never be a refusal. */
function withValues(values: Record<string, number>): Site {
  const site = read();
  const unit = site.generators.find(({ commitment }) => commitment);
  const machine = site.generators.find(({ dfig }) => dfig);
  site.generators = [site.generators[0], machine!, unit!];
  site.compensators = site.compensators.filter(({ stepKvar }) => stepKvar);
  for (const [dotted, value] of Object.entries(values)) {
    const path: Path = dotted.split('.');
    (valueAt(site, path.slice(0, -1)) as Record<string, number>)[path.at(-1)!] = value;
  }
  return parseSite(site);
}

const likelyIn = (site: Site) => queriesOfSite(site).map(({ path, likely }) => [path.join('.'), likely?.value]);

test.each(readdirSync(folder))('%s raises no query', (name) => {
  expect(queriesOfSite(read(name))).toEqual([]);
});

test.each([
  ['storage.0.chargeEfficiency', 0.0095, 0.95],
  ['storage.0.dischargeEfficiency', 0.05, 0.95],
  ['storage.0.socMin', 0.001, 0.1],
  ['storage.0.energyKwh', 1.2, 1200],
  ['storage.0.powerKw', 0.3, 300],
  ['storage.0.powerKw', 300_000, 300],
  ['storage.0.costPerKwh', 5, 0.05],
  ['storage.0.maxChargeKw', 0.2, 200],
  ['storage.0.maxDischargeKw', 250_000, 250],
  ['storage.0.selfDischargePerHour', 0.2, 0.002],
  ['generators.0.minPowerFactor', 0.0095, 0.95],
  ['generators.0.minPowerFactor', 0.33, 0.95],
  ['generators.0.ratedKw', 0.5, 500],
  ['generators.0.ratedKva', 0.55, 550],
  ['generators.0.subsidyPerKwh', 200, 0.2],
  ['generators.1.dfig.statorVoltageV', 0.398, 398],
  ['generators.1.dfig.maxRotorCurrentA', 0.6, 600],
  ['generators.2.costPerKwh', 53, 0.53],
  ['generators.2.rampUpKwPerHour', 0.2, 200],
  ['generators.2.rampDownKwPerHour', 5, 300],
  ['generators.2.commitment.minKw', 0.12, 120],
  ['generators.2.commitment.minUpHours', 180, 3],
  ['flexibleLoads.0.maxKw', 0.06, 60],
  ['flexibleLoads.0.compensationPerKwh', 580, 0.58],
  ['compensators.0.stepKvar', 0.15, 150],
  ['compensators.0.maxKvar', 0.45, 450],
  ['voltageLimitsPu.0', 0.095, 0.95],
  ['voltageLimitsPu.0', 0.05, 0.95],
  ['voltageLimitsPu.1', 1.5, 1.05],
  ['grid.voltagePu', 1.3, 1.03],
  ['grid.maxImportKw', 3.2, 3200],
  ['grid.maxExportKw', 0.8, 800],
  ['grid.reserveKw', 200_000, 200],
  ['grid.exportPrice', 25, 0.25],
  ['grid.tapChanger.stepPu', 0.000125, 0.0125],
  ['tariff.1.price', 48.8, 0.488],
  ['tariff.1.price', 488, 0.488],
  ['tariff.0.price', 0.0033, 0.33],
  ['network.buses.5.kv', 12_660, 12.66],
  ['network.buses.5.loadKw', 60_000, 60],
  ['network.buses.5.loadKvar', 20_000, 20],
  ['network.branches.0.maxKva', 5, 5000],
  ['network.branches.0.rOhm', 92.2, 0.0922],
  ['network.branches.0.ratio', 102.5, 1.025],
])('%s of %d is queried alone, for %d', (field, typed, meant) => {
  expect(likelyIn(withValues({ [field]: typed }))).toEqual([[field, meant]]);
});

test.each([
  ['storage.0.socMin', 0],
  ['storage.0.chargeEfficiency', 0.6],
  ['generators.0.ratedKw', 200],
  ['generators.2.costPerKwh', 2.5],
  ['flexibleLoads.0.compensationPerKwh', 10],
  ['grid.maxImportKw', 0],
  ['grid.maxImportKw', 999_999],
  ['tariff.1.price', -0.05],
])('%s of %d is unusual but not queried', (field, value) => {
  expect(likelyIn(withValues({ [field]: value }))).toEqual([]);
});

test('a query names the place, the value and what was meant, in both languages', () => {
  expect(queriesOfSite(withValues({ 'storage.0.chargeEfficiency': 0.0095 }))[0].note).toEqual({
    en: 'storage[0].chargeEfficiency (ESS14): 0.95% is improbably low for an efficiency. Did you mean 95%? A site file has that as 0.95.',
    zh: 'storage[0].chargeEfficiency（ESS14）：0.95% 作为效率明显偏低。是否应为 95%？站点文件中写作 0.95。',
  });
});

test('a battery’s kWh and kW in each other’s place are asked about', () => {
  const queries = queriesOfSite(withValues({ 'storage.0.energyKwh': 300, 'storage.0.powerKw': 1200 }));
  expect(queries.map(({ question }) => question.en)).toEqual([expect.stringContaining('for 1200 kWh, 300 kW?')]);
});

test('a whole column in the wrong unit is asked about there, and not at all that is judged against it', () => {
  const [inMw, inFen] = [read(), read()];
  for (const bus of inMw.network.buses) [bus.loadKw, bus.loadKvar] = [bus.loadKw / 1000, bus.loadKvar / 1000];
  expect(queriesOfSite(inMw).map(({ question }) => question.en)).toEqual([expect.stringContaining('3715 kW in all')]);
  for (const band of inFen.tariff) band.price *= 100;
  expect(likelyIn(inFen)).toEqual(read().tariff.map(({ price }, index) => [`tariff.${index}.price`, price]));
  expect(likelyIn({ ...inFen, currency: 'JPY' })).toEqual([]);
});
