import { expect, test } from 'vitest';
import { assess } from '../../../../src/engine/dispatch/assess.ts';
import type { Problem } from '../../../../src/engine/dispatch/problem.ts';
import type { PeriodSetPoints } from '../../../../src/engine/dispatch/schedule.ts';
import { hour, hoursOf, TAP_CHANGER, twoBuses } from '../../../support/problems.ts';

/** The remedy of the first violation of a kind, at set points that are given, so that no solver has a say. */
function adviceFor(kind: string, problem: Problem, setPoints: Partial<PeriodSetPoints>[] = [{}]): string {
  const { schedule } = assess(
    problem,
    setPoints.map((point) => ({ tap: 0, devices: {}, ...point })),
  );
  const { remedy, remedyText } = schedule.violations!.find((violation) => violation.kind === kind)!;
  expect(remedyText.zh.replace(/kW|kVA|kvar|pu/g, '')).not.toMatch(/[a-z]/i);
  for (const figure of remedy.match(/\d[\d.:]*\d/g)!) expect(remedyText.zh).toContain(figure);
  return remedy;
}

const anHourOf = (site: Record<string, unknown>) => hoursOf(twoBuses(site), [1]);

const shortOfSupply = hoursOf(
  twoBuses({ grid: { maxImportKw: 800, voltagePu: 1.03, tapChanger: TAP_CHANGER } }),
  [1, 1],
  { load: [0.5, 1] },
);

test('a voltage that the tap pushes out on a day short of supply is answered with supply', () => {
  expect(adviceFor('voltage', shortOfSupply, [{ tap: 2 }, { tap: 1 }])).toBe(
    'Needs 200 kW more import capacity from 01:00 to 02:00 (1000 kW in all). ' +
      'The voltage is high from 00:00 to 01:00 only because the plan makes up for that lack.',
  );
});

test('a pinned tap is not put down to the shortage', () => {
  const pinned = { ...shortOfSupply, tapPins: [{ tap: 2, fromMs: hour(0), toMs: hour(1) }] };
  expect(adviceFor('voltage', pinned, [{ tap: 2 }, { tap: 1 }])).toMatch(/^Needs a source voltage of at most 1.05 pu/);
});

test('a voltage that is pulled down to lose a surplus in the lines is answered with export', () => {
  const problem = anHourOf({
    load: { loadKw: -20 },
    branch: { rOhm: 3, xOhm: 6 },
    compensators: [{ id: 'SVC', bus: 2, kind: 'svc', minKvar: -1000, maxKvar: 0 }],
  });
  expect(adviceFor('voltage', problem, [{ devices: { SVC: { kw: 0, kvar: -1000 } } }])).toMatch(
    /^Needs 20 kW of export capacity .* The voltage is low/,
  );
});

test('a voltage at one end of too narrow a band is not put down to the other end', () => {
  const problem = anHourOf({
    voltageLimitsPu: [0.995, 1.004],
    grid: { tapChanger: TAP_CHANGER },
    branch: { rOhm: 0.7 },
  });
  expect(adviceFor('voltage', problem, [{ tap: 1 }])).not.toMatch(/lower voltage limit|only because/);
});

test('a source outside the limits is named', () => {
  expect(adviceFor('voltage', anHourOf({ grid: { voltagePu: 1.06 } }))).toMatch(
    'Needs a source voltage of at most 1.05 pu from 00:00 to 01:00: at 1.06 pu the source is itself outside the limits.',
  );
});

test.each([
  [1000, 'about 200 kW less load beyond it'],
  [-1000, 'about 200 kW less generation beyond it'],
])('an overloaded branch that carries %d kW asks for %s', (loadKw, words) => {
  const problem = anHourOf({ load: { loadKw }, branch: { maxKva: 800 }, grid: { maxExportKw: 2000 } });
  expect(adviceFor('branch', problem)).toContain(words);
});

test('a voltage far too low asks for less load, and not for a limit that nobody would set', () => {
  // 0.95 pu is reached at 0.95 × 0.05 / 0.09 of 1,000 kW.
  const problem = anHourOf({ load: { loadKw: 1900 }, branch: { rOhm: 9, xOhm: 0 }, grid: { maxImportKw: 9000 } });
  expect(adviceFor('voltage', problem)).toMatch(/^Needs 1373 kW less load .*cannot carry/);
});

test('generation beyond all power flow asks for less generation', () => {
  const problem = anHourOf({ load: { loadKw: -9000 }, branch: { xOhm: 9 }, grid: { maxExportKw: 1000 } });
  expect(adviceFor('voltage', problem)).toMatch(/^Needs 8000 kW less generation/);
});
