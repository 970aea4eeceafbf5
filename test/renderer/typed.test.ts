import { expect, test } from 'vitest';
import { readNumber } from '../../src/engine/common/typed/numbers.ts';
import { readDay, readTime } from '../../src/engine/common/typed/times.ts';
import { readEntry } from '../../src/renderer/components/typed/entry.ts';
import { formatWithUnit } from '../../src/renderer/format.ts';

test.each<[string, number, string?]>([
  ['１２．５', 12.5],
  ['12。5', 12.5],
  ['−3', -3],
  ['－ ０，５', -0.5],
  ['＋7', 7],
  ['-0', 0],
  ['0,95', 0.95],
  ['0,950', 0.95],
  ['1234,567', 1234.567],
  [',5', 0.5],
  ['5.', 5],
  ['1.234', 1.234],
  ['\u3000 1 234,5 ', 1234.5],
  ['1.234,5', 1234.5],
  ['1,234,567', 1234567],
  ['1e-7', 1e-7],
  ['95 ％', 95, '%'],
  ['250kw', 250, 'kW'],
  ['1.5万千瓦', 15000, 'kW'],
  ['400度', 400, 'kWh'],
  ['0.95 p.u.', 0.95, 'pu'],
  ['0.6元/度', 0.6, 'CNY/kWh'],
  ['￥0.6', 0.6, 'CNY/kWh'],
  ['2 ohm', 2, 'Ω'],
  ['15 min', 15, '分钟'],
  [formatWithUnit(-1024.05, 'CNY', 2), -1024.05, 'CNY'],
])('reads %s as %d', (typed, value, unit) => {
  expect(readNumber(typed, unit)).toEqual({ value });
});

test.each(['abc', '-', '.', '1.2.3', '1,23,4', '1,234,5', '1 2', '10²', '5-3', '--5', '1e999', '0x10', '95%', '1/2'])(
  'takes %s for no number',
  (typed) => expect(readNumber(typed)).toEqual({ fault: 'notNumber' }),
);

test.each(['2 MW', '2 kWh', '2%', '$2'])('refuses %s in a field of kW', (typed) => {
  expect(readNumber(typed, 'kW')).toEqual({ fault: 'otherUnit' });
});

test('an ambiguous comma gives both readings, the likelier first', () => {
  const type = 'number';
  expect(readEntry('1,234', { type, unit: 'kW' })).toEqual({ value: 1234, otherwise: 1.234 });
  expect(readEntry('1,025', { type, unit: 'pu' })).toEqual({ value: 1.025 });
  expect(readEntry('1,234', { type, max: '10' })).toEqual({ value: 1.234 });
  expect(readEntry('10,500', { type, unit: 'V' })).toEqual({ value: 10_500 });
  expect(readEntry('1,234', { type, isWhole: true })).toEqual({ value: 1234 });
});

test('a value is held to its field’s rules', () => {
  const rules = { type: 'number', min: '2', max: '10', isWhole: true, isRequired: true } as const;
  expect(['9', '11', '2,5', ' '].map((typed) => readEntry(typed, rules).fault)).toEqual([
    undefined,
    'It must be from 2 to 10.',
    'Type a whole number.',
    'Fill this in.',
  ]);
});

test.each([
  [
    '08:00',
    ['8:00', '８：００', '8', '800', '0800', '8点', '8 点整', '8时', '8h', '8.00', '8 am', '08:00:00', '上午8点'],
  ],
  ['20:30', ['20：30', '2030', '20点半', '20时30分', '晚上8点半', '8:30 PM', '20。30', '20 30']],
  ['00:00', ['0', '24:00', '12 am', '晚上12点']],
  ['12:05', ['12点5分', '中午12:05', '12:05pm']],
  [undefined, ['25:00', '24:01', '8:60', '8:5', '8.5', '8:00:30', '13 am', '-8', 'noon', '08000']],
])('reads the time %s', (time, spellings) => {
  expect(spellings.map(readTime)).toEqual(spellings.map(() => time));
});

test.each([
  ['2027-02-06', ['2027-2-6', '2027/02/06', '２０２７年２月６日', '2027。2。6', '20270206']],
  [undefined, ['2027-02-30', '6/2/2027', '27-2-6', '2027-2']],
])('reads the day %s', (day, spellings) => {
  expect(spellings.map(readDay)).toEqual(spellings.map(() => day));
});

test.each([
  ['0,02', { isLow: true, likely: 2 }],
  ['0.0001', { isLow: true }],
  ['200', { isLow: false, likely: 2 }],
  ['2', undefined],
  ['0', undefined],
])('a percentage of %s is taken, and queried if it is unusual', (typed, doubt) => {
  const entry = readEntry(typed, { type: 'number', unit: '%', usual: [0.5, 100] });
  expect([entry.fault, entry.doubt]).toEqual([undefined, doubt]);
});
