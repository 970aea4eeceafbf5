import { expect, test } from 'vitest';
import { withSummary } from '../../../src/engine/realtime/summary.ts';
import { BATTERY, hoursOf, solve, twoBuses } from '../../support/problems.ts';

test("a correction's summary says what the solver fell back on", async () => {
  const problem = hoursOf(twoBuses({ branch: { rOhm: 40, xOhm: 40 } }), [0.3]);
  const schedule = await solve(problem);
  const decision = { cause: 'deviation', deviation: 0.5, outcome: 'corrected', correction: { problem, schedule } };
  const { summary } = withSummary(decision as never, 0.02, undefined);
  expect(summary.en).toContain('The power flow has no solution');
  expect(summary.zh).toContain('潮流无解');
});

test('a correction that leaves storage shorter does not claim to bring it back to its target', async () => {
  const problem = hoursOf(twoBuses({ storage: [BATTERY] }), [0.3, 0.3]);
  const [full, short] = [await solve(problem), await solve({ ...problem, shortfallPerKwh: 0.01 })];
  const summaryOf = (before: typeof full, schedule: typeof full): string => {
    const correction = { problem, before: before.periods, schedule, changes: [] };
    const decision = { outcome: 'corrected', cause: 'limitAtRisk', deviation: 0, relief: 'device', correction };
    return withSummary(decision as never, 0.02, 'EUR').summary.en;
  };
  expect(summaryOf(full, short)).toMatch(/cannot follow.* 160 kWh short.* 160 kWh more than under the active plan/);
  expect(summaryOf(short, full)).toContain('back to its own limits and targets');
});
