import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { sum } from '../../src/engine/common/numbers.ts';
import { replayDay } from '../../src/engine/realtime/replay.ts';
import { parseSite } from '../../src/engine/site/parse.ts';
import { register } from '../../src/main/hosts/cli/commands/replay.ts';
import { productDir } from '../../src/main/paths.ts';
import { runCommand } from '../support/command.ts';
import { STILL_CLOCK } from '../support/realtime.ts';
import { tempFolder } from '../support/tempFolder.ts';
import { checked, dayAhead, measured, SCORED_DAYS } from './belgianActuals.ts';
import { sharedJson, sharedSite } from './shared.ts';
import { sharedPath } from './sharedPath.ts';

/** As in the live tool: the time to notice and correct, and how far past a limit counts as outside. */
const GRACE_QUARTERS = 2;
const SLACK_PU = 0.002;

const bin = join(productDir, 'bin', 'feederdesk.js');
const gateway = join(import.meta.dirname, 'gateway104.ts');

function scenarioNamed(name: string) {
  const scenario = sharedJson(`scenarios/${name}.json`);
  for (const key of ['site', 'forecast', 'actuals']) scenario[key] = sharedPath(join('scenarios', scenario[key]));
  return scenario;
}

/** The scenario's true feeder as a site file. A dead device is left out. */
function truthOf({ truth: { sourcePu = 1, loads = [], closed = {}, dead = [] } }) {
  const { grid, network, compensators, ...rest } = sharedJson('sites/ieee33.json');
  const buses = network.buses.map((bus) => {
    const factor = loads.find((zone) => zone.buses.includes(bus.id))?.factor ?? 1;
    return { ...bus, loadKw: factor * (bus.loadKw ?? 0), loadKvar: factor * (bus.loadKvar ?? 0) };
  });
  const branches = network.branches.map((one) => ({ ...one, closed: closed[`${one.from}-${one.to}`] ?? one.closed }));
  return {
    ...rest,
    grid: { ...grid, voltagePu: sourcePu },
    network: { ...network, buses, branches },
    compensators: compensators.filter(({ id }) => !dead.includes(id)),
  };
}

it.each([
  ['as-modelled', []],
  ['low-source', ['feeder:source:1']],
  ['far-end-heavy', ['feeder:loads']],
  ['load-transferred', ['feeder:switches']],
  ['svc-tripped', ['device:SVC30']],
])('replay --truth holds the voltage all day in %s, and names the cause', async (name, causes) => {
  const scenario = scenarioNamed(name);
  const [truth, path] = [truthOf(scenario), join(tempFolder(), 'truth.json')];
  writeFileSync(path, JSON.stringify(truth));
  const meters = [
    ...['gridKw', 'gridKvar', 'kw:*', 'kvar:*', 'soc:*'],
    ...scenario.voltageMeters.map((bus) => `voltage:${bus}`),
    ...Object.keys(scenario.truth.closed ?? {}).map((branch) => `closed:${branch}`),
  ];
  const inputs = [
    scenario.site,
    scenario.forecast,
    scenario.actuals,
    '--day',
    scenario.from.slice(0, 10),
    '--scheme',
    'rolling',
  ];
  const replay = JSON.parse(
    await runCommand([register], ['replay', ...inputs, '--truth', path, '--meters', meters.join(), '--json']),
  );

  const outside = replay.periods
    .slice(GRACE_QUARTERS)
    .filter((one) => one.minVoltagePu < 0.95 - SLACK_PU || one.maxVoltagePu > 1.05 + SLACK_PU);
  expect(outside.map(({ time }) => time)).toEqual([]);
  expect(
    [
      ...new Set(replay.alarms.filter(({ message }) => !message.en.includes('as measured')).map(({ key }) => key)),
    ].filter((key) => !causes.length || !key.startsWith('present:')),
  ).toEqual(causes);
  const { faults, lossKwh } = checked(parseSite(truth), measured, replay);
  expect({ faults, lossKwh, failures: replay.failureCount }).toEqual({
    faults: [],
    lossKwh: expect.closeTo(replay.lossKwh, 1),
    failures: 0,
  });
});

// Each mostly waits for the feeder's clock, so they run side by side.
it.concurrent.for([
  ['Modbus and the outbox', 'svc-tripped', bin, /ALARM .* SVC30 has tripped/],
  ['IEC 104 in and out', 'svc-tripped', gateway, /ALARM .* SVC30 has tripped/],
  ['IEC 104 in and out', 'load-transferred', gateway, /ALARM .*switch/i],
] as const)(
  'over %s, run holds the voltage against the independent feeder in %s',
  async ([, name, program, alarm], { expect, onTestFinished }) => {
    const { operate } = await import(pathToFileURL(sharedPath('tools/true-feeder.mjs')).href);
    // The first start may have to build, which must not run on the feeder's clock.
    expect(spawnSync(process.execPath, [bin, '--version']).status).toBe(0);
    const { log, dataDir, ...score } = await operate(scenarioNamed(name), program);
    onTestFinished(() => rmSync(dirname(dataDir), { recursive: true, force: true }));
    expect(score, log).toMatchObject({ hasStopped: false, minutesOutside: 0 });
    expect(log).toMatch(alarm);
    expect(log).not.toMatch(/ALARM .*(IEC 104|Modbus)/);
  },
);

// `npm run bench -- estimation` takes all 24 days.
it('real meters cost at most 0.2% more than exact per-unit values', async () => {
  const site = sharedSite('ieee33');
  async function costWith(rehearsal?) {
    const costs = [];
    for (const day of SCORED_DAYS.filter((_, index) => index % 5 === 0)) {
      const request = { site, dayAhead, actuals: measured, day, gamma: 0.02, rehearsal };
      costs.push((await replayDay({ ...request, schemes: ['rolling'] }, STILL_CLOCK)).rolling.cost);
    }
    return sum(costs);
  }
  expect((await costWith({ truth: site, meters: ['usual'] })) / (await costWith()) - 1).toBeLessThanOrEqual(0.002);
});
