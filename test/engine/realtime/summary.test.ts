import { expect, test } from 'vitest';
import { withSummary } from '../../../src/engine/realtime/summary.ts';
import { hoursOf, solve, twoBuses } from '../../support/problems.ts';

test("a correction's summary says what the solver fell back on", async () => {
  const problem = hoursOf(twoBuses({ branch: { rOhm: 40, xOhm: 40 } }), [0.3]);
  const schedule = await solve(problem);
  const decision = { cause: 'deviation', deviation: 0.5, outcome: 'corrected', correction: { problem, schedule } };
  const { summary } = withSummary(decision as never, 0.02, undefined);
  expect(summary.en).toContain('The power flow has no solution');
  expect(summary.zh).toContain('潮流无解');
});
