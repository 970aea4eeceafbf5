import { expect, test } from 'vitest';
import { busesOutside } from '../../src/renderer/views/live/estimate.ts';

test('a bus is not marked as outside on the word of a frozen or suspect meter', () => {
  const breaches = ([undefined, 'sound', 'suspect', 'frozen'] as const).map((meter, where) => ({
    time: '2026-06-18T10:00:00+02:00',
    kind: 'voltage' as const,
    side: 'min' as const,
    amount: 0.01,
    where,
    meter,
  }));
  expect([...busesOutside(breaches)]).toEqual([0, 1]);
});
