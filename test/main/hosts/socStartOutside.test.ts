import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Schedule } from '../../../src/engine/dispatch/schedule.ts';
import { register as registerPlan } from '../../../src/main/hosts/cli/commands/plan.ts';
import { runCommand } from '../../support/command.ts';

// A battery of 1,200 kWh and 300 kW starts at 5%. It is to stay between 10% and 90%, and to end at 50%.
const fixture = (name: string) => join(import.meta.dirname, '../../fixtures/socStartOutside', name);
const printed = (...flags: string[]) =>
  runCommand([registerPlan], ['plan', fixture('site.json'), fixture('day.csv'), '--day', '2025-06-21', ...flags]);

test.each([
  ['60', '01:00'],
  ['15', '00:15'],
])('a socStart under socMin is steered back in the first period of %s minutes, with a note', async (step, clock) => {
  const { status, periods, deviceNotes }: Schedule = JSON.parse(await printed('--step', step, '--json'));
  const socs = periods.map(({ devices }) => devices.Battery.soc!);
  const note = `Battery starts at 5%, below its lowest charge of 10%. It is steered back within its limits by ${clock}.`;
  expect(status).toBe('optimal');
  expect(Math.min(...socs)).toBeGreaterThan(0.0999);
  expect(socs.at(-1)).toBeCloseTo(0.5, 4);
  expect(deviceNotes).toMatchObject([
    { device: 'Battery', note, noteText: { zh: expect.stringContaining('低于下限 10%') } },
  ]);
  expect(await printed('--step', step)).toContain(note);
});
