import { expect, it } from 'vitest';
import { MOST_ABOVE, park, replayPark } from './parkMonths.ts';

// The benchmark has whole months. These days hold July's peak.
it("keeps the park's peak within 5% of hindsight's, and is charged for it once", async () => {
  const { rolling, above } = await replayPark('2018-07-01', '2018-07-05');
  const { pricePerKw, peakSoFarKw } = park.grid.demandCharge!;
  expect(above).toBeLessThan(MOST_ABOVE);
  expect(rolling.costTerms.demandCharge! / pricePerKw).toBeCloseTo(rolling.peakKw! - peakSoFarKw, 1);
  expect(rolling.failureCount).toBe(0);
});
