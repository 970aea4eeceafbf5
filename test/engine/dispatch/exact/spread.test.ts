import { expect, test } from 'vitest';
import { BATTERY, hoursOf, solve, twoBuses } from '../../../support/problems.ts';

const line = { rOhm: 1, xOhm: 1 };
const outputs = ({ periods }) => periods.map(({ devices }) => Math.round(devices.ESS.kw) + 0);

test('a battery does not discharge into an export overload, and shares its room among the hours', async () => {
  const site = twoBuses({ grid: { maxExportKw: 800 }, branch: line, load: { loadKw: -1000 }, storage: [BATTERY] });
  const schedule = await solve(hoursOf(site, [0.1, 0.5, 0.2, 0.3]));
  expect(schedule.status).toBe('violated');
  expect(outputs(schedule)).toEqual([-50, -50, -50, -50]);
});

test.each([
  ['the import limit', { grid: { maxImportKw: 800 } }],
  ['a rating', { branch: { maxKva: 800 } }],
  ['the lower voltage limit', { branch: { rOhm: 6 } }],
])('what a battery has to spare goes to the worst hours over %s, whatever their price', async (_, limit) => {
  const site = twoBuses({ ...limit, storage: [{ ...BATTERY, socStart: 0.75, socEnd: 0.5 }] });
  const schedule = await solve(hoursOf(site, [0.9, 0.1, 0.2], { load: [1, 1.2, 1.22] }));
  expect(schedule.status).toBe('violated');
  expect(outputs(schedule)).toEqual([0, 30, 50]);
});

test('a battery that must end higher than it starts still charges on a day that is overloaded throughout', async () => {
  const site = twoBuses({ grid: { maxImportKw: 800 }, storage: [{ ...BATTERY, socEnd: 0.7 }] });
  expect(outputs(await solve(hoursOf(site, [0.3, 0.1, 0.3], { load: [1, 1.2, 1] })))).toEqual([-50, 0, -50]);
});

test('a battery charges up to the limit before an overload, and not past it', async () => {
  const site = twoBuses({ grid: { maxImportKw: 1040 }, storage: [{ ...BATTERY, chargeEfficiency: 1, socMin: 0.5 }] });
  const schedule = await solve(hoursOf(site, [0.3, 0.3], { load: [1, 1.1] }));
  expect(outputs(schedule)).toEqual([-40, 32]);
  expect(new Set(schedule.violations!.map(({ time }) => time)).size).toBe(1);
});

test('no reactive power is spent on a relief that no meter could show', async () => {
  const site = twoBuses({
    compensators: [{ id: 'SVC', bus: 2, kind: 'svc', maxKvar: 2000 }],
    branch: { rOhm: 1, xOhm: 2 },
  });
  // A higher voltage lowers the spur's own losses, and so its loading, by a few watts.
  site.network.buses.push({ id: 3, kv: 10, loadKw: 300, loadKvar: 0 });
  site.network.branches.push({ from: 2, to: 3, rOhm: 0.2, xOhm: 0.1, closed: true, maxKva: 100 });
  const { status, periods } = await solve(hoursOf(site, [0.3]));
  expect(status).toBe('violated');
  expect(periods[0].devices.SVC.kvar).toBeLessThan(150);
});
