import { expect, test } from 'vitest';
import { iec104LinkSchema } from '../../src/main/telemetry/iec104/pointList.ts';
import { NEW_LINK, TIMERS } from '../../src/renderer/views/live/iec104/linkDefaults.ts';
import {
  findRows,
  freeAddress,
  mergedRows,
  otherSpelling,
  rowFaults,
  withSetPoints,
} from '../../src/renderer/views/live/iec104/pointRows.ts';

const rowsOf = (...pairs: string[]) =>
  pairs.map((pair) => ({ channel: pair.split('@')[0], address: pair.split('@')[1], scale: 1 }));

test('a new link starts with the defaults and the limits of a link file', () => {
  const least = { host: 'a', points: [{ channel: 'tap', address: 1 }] };
  expect(NEW_LINK).toEqual({ ...iec104LinkSchema.parse(least), host: '', points: [] });
  for (const [key, most] of Object.entries(TIMERS))
    expect([most, most + 1].map((value) => iec104LinkSchema.safeParse({ ...least, [key]: value }).success)).toEqual([
      true,
      false,
    ]);
});

test('an address is shown in its other spelling, and the next one is free and spelt alike', () => {
  expect(['16385', '0x4001', '４００１ｈ', '400A'].map(otherSpelling)).toEqual(['4001H', '16385', '16385', '']);
  expect(freeAddress(rowsOf('a@16394', 'b@4009H'))).toBe('400BH');
  expect([freeAddress(rowsOf('a@9')), freeAddress([])]).toEqual(['10', '']);
});

test('faults are found across spellings', () => {
  const rows = [...rowsOf('a@4001H', 'b@16385', 'c@'), { channel: 'd', address: '2' }];
  expect(rowFaults(rows, true).map(({ index, field }) => `${index} ${field}`)).toEqual([
    '1 address',
    '2 address',
    '3 scale',
  ]);
  expect(rowFaults(rows, false)).toHaveLength(2);
});

test('a point is found by its name, its label, or either spelling of its address', () => {
  const rows = rowsOf('voltage:18@16385', 'gridKw@4002H');
  const nameOf = (label: string) => (label === 'gridKw' ? '并网点有功' : '节点 18 电压');
  const found = ['', '节点18', 'GRIDKW', '4001h', '0x4002', '16386', 'tap'].map((query) =>
    findRows(rows, query, nameOf),
  );
  expect(found).toEqual([[0, 1], [0], [1], [0], [1], [1], []]);
});

test('adding a file changes the channels that it has, and keeps the rest in their order', () => {
  expect(mergedRows(rowsOf('a@1', 'b@2', 'c@3', 'c@4'), rowsOf('d@5', 'b@6'))).toEqual(
    rowsOf('a@1', 'b@6', 'c@3', 'c@4', 'd@5'),
  );
});

test('set points are filled in from 4001H and states from 0001H, around what is taken', () => {
  const channels = (['kw', 'on', 'tap'] as const).map((quantity) => ({ quantity, label: quantity }));
  expect(withSetPoints(rowsOf('version@16386'), channels).map(({ address }) => address)).toEqual([
    '16386',
    '4001H',
    '0001H',
    '4003H',
  ]);
});
