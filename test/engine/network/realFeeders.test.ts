import { expect, test } from 'vitest';
import { randomSite } from '../../support/feeders.ts';
import { distanceFromNewton } from '../../support/networks.ts';
import { solve, syntheticDay } from '../../support/problems.ts';

const FEATURES = { ratios: true, shunts: true, charging: true, fixedGeneration: true, ratings: true };

test.each([0, 1, 2, 3, 4, 5])(
  'both solvers plan feeder %i, with ratios, shunts, switches, several sources and load by bus',
  async (seed) => {
    const site = randomSite(seed, { ...FEATURES, buses: 14, sources: 1 + (seed % 3), discrete: seed > 3 });
    const [transformer, switchgear] = site.network.branches.filter(({ closed }) => closed);
    Object.assign(transformer, { noLoadKw: 0.5, shiftDeg: 150 });
    Object.assign(switchgear, { rOhm: 0, xOhm: 0 });
    site.network.buses.filter((_, index) => index % 3 === 0).forEach((bus) => (bus.profile = 'works'));
    const problem = syntheticDay(site);
    const exact = await solve(problem);
    const bat = await solve(problem, { solver: 'bat', bats: 4, iterations: 3, seed });
    expect(exact.status).toBe('optimal');
    expect(bat.status).not.toBe('violated');
    expect(bat.objective).toBeGreaterThan(exact.lowerBound! - 1e-5 * exact.turnover);
    for (const schedule of [exact, bat]) {
      const { kw, pu } = distanceFromNewton(problem, schedule);
      expect(kw).toBeLessThan(0.01);
      expect(pu).toBeLessThan(1e-5);
    }
  },
);
