import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { ImportedNetwork } from '../../src/engine/formats/network/draft.ts';
import { Net } from '../../src/engine/formats/network/pandapower/frames.ts';
import { siteAround } from '../../src/engine/formats/site/siteAround.ts';
import { solvePowerFlow, type PowerFlow } from '../../src/engine/network/powerFlow/powerFlow.ts';
import { parseSite } from '../../src/engine/site/parse.ts';
import { distanceFromNewton, importNetwork } from '../support/networks.ts';
import { solve } from '../support/problems.ts';
import { belgianDay, sharedJson, sharedSite } from './shared.ts';
import { sharedPath } from './sharedPath.ts';

/** Copies of github.com/MATPOWER/matpower and github.com/e2nIEE/pandapower. Without them their tests are skipped. */
const { MATPOWER = '', PANDAPOWER = '' } = process.env;

type Expected = Pick<PowerFlow, 'lossKw' | 'buses'>;

const read = (path: string) => importNetwork({ [path]: readFileSync(path) });

function expectFlow(flow: PowerFlow, expected: Expected, { withAngles = true } = {}) {
  const buses = new Map(flow.buses.map((bus) => [bus.id, bus]));
  const worst = (field: 'voltagePu' | 'angleDeg') =>
    Math.max(...expected.buses.map((bus) => Math.abs(bus[field] - buses.get(bus.id)![field])));
  expect(expected.buses.length).toBeGreaterThan(1);
  expect(worst('voltagePu')).toBeLessThan(1e-6);
  if (withAngles) expect(worst('angleDeg')).toBeLessThan(1e-4);
  expect(Math.abs(flow.lossKw / expected.lossKw - 1)).toBeLessThan(1e-5);
}

async function expectPlan(imported: ImportedNetwork, withRenewables = false) {
  const { site } = siteAround(imported, {
    name: 'Import',
    timeZone: 'Europe/Brussels',
    currency: 'EUR',
    withRenewables,
  });
  const problem = belgianDay(parseSite({ ...site, voltageLimitsPu: [0.85, 1.15] }), '2018-06-21');
  const schedule = await solve(problem);
  const { kw, pu } = distanceFromNewton(problem, schedule);
  expect(schedule.status).toBe('optimal');
  expect(kw).toBeLessThan(0.01);
  expect(pu).toBeLessThan(1e-5);
}

test("ieee33 gives the paper's figures", () => {
  const { lossKw, buses } = solvePowerFlow(sharedSite('ieee33').network, 1);
  expect(lossKw.toFixed(3)).toBe('210.998');
  expect(buses.find(({ id }) => id === 18)!.voltagePu.toFixed(6)).toBe('0.903772');
  expect(buses.filter(({ voltagePu }) => voltagePu < 0.95)).toHaveLength(21);
});

test.each(readdirSync(sharedPath('networks')).filter((name) => name.endsWith('.m')))(
  '%s matches MATPOWER',
  async (name) => {
    const { flow } = await read(sharedPath(`networks/${name}`));
    expectFlow(flow(), sharedJson(`networks/${name.replace(/m$/, 'expected.json')}`));
  },
);

test.each(['case16ci', 'case18', 'case1197'])('%s imports and plans', async (name) => {
  await expectPlan(await read(sharedPath(`networks/${name}.m`)));
});

test.skipIf(!MATPOWER)("MATPOWER's distribution cases match its own power flow, run in Octave", async () => {
  const data = join(MATPOWER, 'data');
  const isDistribution = (name: string) =>
    /distribution (system|network|feeder)|radial/i.test(readFileSync(join(data, name), 'utf8'));
  const names = readdirSync(data).filter((name) => /^case.*\.m$/.test(name) && isDistribution(name));
  const script = `
    addpath('lib', 'data', 'mips/lib', 'mp-opt-model/lib', 'mptest/lib');
    for name = {${names.map((name) => `'${name}'`)}}
      for tolerance = [1e-10 1e-7] % Rounding keeps cases with tiny impedances from the first.
        r = runpf(name{1}, mpoption('verbose', 0, 'out.all', 0, 'pf.tol', tolerance, 'exp.use_legacy_core', 1));
        if r.success, break; end
      end
      printf('%.12g ', r.success, 1000 * sum(real(get_losses(r))), r.bus(:, [1 8 9])'); printf('\\n');
    end`;
  const lines = execFileSync('octave-cli', ['--eval', script], { cwd: MATPOWER, encoding: 'utf8' }).split('\n');
  expect(names.length).toBeGreaterThan(25);
  for (const [index, name] of names.entries()) {
    const [success, lossKw, ...cells] = lines[index].trim().split(' ').map(Number);
    const buses = cells.flatMap((id, at) => (at % 3 ? [] : { id, voltagePu: cells[at + 1], angleDeg: cells[at + 2] }));
    expect(success, name).toBe(1);
    expectFlow((await read(join(data, name))).flow(), { lossKw, buses });
  }
});

describe.skipIf(!PANDAPOWER)('pandapower', () => {
  const pathOf = (name: string) => join(PANDAPOWER, 'pandapower', name);

  function storedResults(path: string): Expected {
    const net = new Net(JSON.parse(readFileSync(path, 'utf8').replace(/: (NaN|Infinity)/g, ': null')));
    const branches = ['line', 'trafo', 'trafo3w', 'impedance'].flatMap((table) => net.table(`res_${table}`));
    return {
      lossKw: branches.reduce((sum, branch) => sum + 1000 * branch.number('pl_mw'), 0),
      buses: net
        .table('res_bus')
        .map((bus) => ({ id: bus.index, voltagePu: bus.number('vm_pu'), angleDeg: bus.number('va_degree') })),
    };
  }

  test("case33bw matches MATPOWER's, whose ids start at 1, and plans", async () => {
    const imported = await read(pathOf('networks/power_system_test_case_jsons/case33bw.json'));
    const { lossKw, buses }: Expected = sharedJson('networks/case33bw.expected.json');
    expectFlow(imported.flow(), { lossKw, buses: buses.map((bus) => ({ ...bus, id: bus.id - 1 })) });
    await expectPlan(imported);
  });

  test('mv_oberrhein matches its stored results, and plans with its PV fixed or dispatched', async () => {
    const path = pathOf('networks/mv_oberrhein.json');
    const imported = await read(path);
    // The stored angles leave out the transformers' 150° shift.
    expectFlow(imported.flow(), storedResults(path), { withAngles: false });
    await expectPlan(imported);
    await expectPlan(imported, true);
  });

  test.each(['2.0.0', '2.4.0', '2.13.0'])(
    'the example with every element, saved by %s, matches its results',
    async (version) => {
      const path = pathOf(`test/test_files/old_versions/example_${version}.json`);
      expectFlow((await read(path)).flow(), storedResults(path));
    },
  );
});
