import { clampRounded } from '../../common/numbers.ts';
import type { Device } from '../kind.ts';
import { assumptionsOf, shiftableConsumer } from './consumer.ts';
import { shiftableLoadFaults } from './faults.ts';
import { shiftableLoadQueries } from './queries.ts';
import type { ShiftableLoad } from './schema.ts';
import { isOvernight } from './windows.ts';

export const shiftableLoadModel = (load: ShiftableLoad): Device => ({
  id: load.id,
  bus: load.bus,
  type: 'shiftable',
  hasKw: true,
  hasKvar: false,
  exported: ['kw'],
  reach: { kw: [-load.maxKw, 0], kvar: [0, 0] },
  faults: (at) => shiftableLoadFaults(load, at),
  queries: (at, scale) => shiftableLoadQueries(load, at, scale),
  consumer: shiftableConsumer(load),
  notes: (problem) => assumptionsOf(load, problem),
  looksAhead: load.windows.some(isOvernight),
  follow: ({ kw }) => ({ kw: clampRounded(kw, -load.maxKw, 0), kvar: 0 }),
});
