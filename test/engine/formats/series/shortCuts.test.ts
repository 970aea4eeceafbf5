import * as fc from 'fast-check';
import { IANAZone } from 'luxon';
import { expect, test } from 'vitest';
import { DAY_MS, HOUR_MS } from '../../../../src/engine/common/time.ts';
import { readProfiles } from '../../../../src/engine/formats/series/readProfiles.ts';
import { StampReader } from '../../../../src/engine/formats/series/times/stamps.ts';
import { parseRows } from '../../../../src/engine/formats/table/delimited.ts';
import { parseNumber } from '../../../../src/engine/formats/table/numbers.ts';
import { TextRows } from '../../../../src/engine/formats/table/textRows.ts';
import { offsetsOf } from '../../../../src/engine/series/zone.ts';
import { exampleSite } from '../../../support/examples.ts';
import { bytesOf, iso, samplesOf } from '../../../support/seriesFiles.ts';

const RUNS = { seed: Number(process.env.FUZZ_SEED ?? 6), numRuns: Number(process.env.FUZZ_RUNS ?? 1000) };
const textOf = (pieces: string[], maxLength: number) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((all) => all.join(''));

test('cells that are left in the text are those of the full parser', async () => {
  const pieces = [...',,,;\n\n" \t\ufeffa1', '\r\n', '"a"', '" b,\n"', '""', ',"1",', '负'];
  let taken = 0;
  await fc.assert(
    fc.property(textOf(pieces, 12), fc.constantFrom(',', ';', '\t'), (text, separator) => {
      fc.pre(text !== '\ufeff');
      const rows = TextRows.of(text, separator);
      if (!text.includes('"')) expect(rows).toBeDefined();
      if (!rows) return;
      if (text.includes('"')) taken++;
      const parsed = parseRows(text, separator);
      expect([[...rows], rows.widest]).toEqual([[...parsed], parsed.widest]);
    }),
    RUNS,
  );
  expect(taken).toBeGreaterThan(10);
});

test('a number that is read in place is the number in its cell, to the last bit', async () => {
  const decimal = fc.stringMatching(/^-?\d{1,12}[.,]\d{0,12}$/);
  const cell = fc.oneof(decimal, textOf([...'0019.,- e', '123456789', '0'.repeat(60)], 6));
  await fc.assert(
    fc.property(cell, fc.constantFrom('#', '"#"', ' #', '#\r', '"#"\r'), (digits, around) => {
      const rows = TextRows.of(`7;${around.replace('#', digits)}\n8`, ';')!;
      for (const mark of ['.', ','] as const) {
        const [plain, absent] = rows.plainNumbers([0, 1], 1, mark);
        if (new RegExp(`^-?\\d{1,12}([${mark}]\\d{1,12})?$`).test(digits)) expect(plain).not.toBeNaN();
        if (!Number.isNaN(plain)) expect(plain).toBe(parseNumber(rows.cell(0, 1), mark));
        expect(absent).toBeNaN();
      }
      if (/[.,]/.test(digits)) expect(rows.plainNumbers([0], 1, '')[0]).toBeNaN();
    }),
    RUNS,
  );
});

test('a time reads the same whatever was read before it', async () => {
  const dates = ['2018-06-21T', '2018-06-22T', '2018-06-22 ', '2018-02-30T', '21.6.2018 ', '6/7/18 ', '2018/6/21 ', ''];
  const times = ['00:15', '0:30', '24:00', '24:15', '01:00:59.7', '01:15:00', '12:61', ''];
  const tails = ['', '', 'Z', '+02:00', '-0500', '-19:00', ' PM', ' +01:00', ' CET', ' - 02:00', 'x'];
  const partOf = (parts: string[]) => fc.array(fc.constantFrom(...parts), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.property(partOf(dates), partOf(times), partOf(tails), (someDates, someTimes, someTails) => {
      const cells = someDates.flatMap((date) =>
        someTimes.flatMap((time) => someTails.map((tail) => date + time + tail)),
      );
      const reader = new StampReader();
      expect(cells.map((cell) => reader.read(cell))).toEqual(cells.map((cell) => new StampReader().parse(cell)));
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 4 },
  );
});

test.each([
  ['Europe/Brussels', '2018-03-25T01:00:00Z'],
  ['Australia/Lord_Howe', '2018-10-06T15:30:00Z'],
  ['America/St_Johns', '2006-04-02T03:31:00Z'],
  ['Africa/Tripoli', '2012-11-10T00:00:00Z'],
])('the offset of %s changes at %s, to the millisecond', (timeZone, change) => {
  const timesMs = [-DAY_MS, -HOUR_MS, -1000, -1, 0, 1, HOUR_MS, DAY_MS].map((ms) => Date.parse(change) + ms);
  const expected = timesMs.map((timeMs) => IANAZone.create(timeZone).offset(timeMs));
  expect(expected[3]).not.toBe(expected[4]);
  expect(timesMs.map(offsetsOf(timeZone))).toEqual(expected);
});

test('a file reads, notes and refuses the same with the short cuts as without', async () => {
  const site = exampleSite();
  const starts = samplesOf('2018-10-24', 9, 60).map(({ start }) => start);
  const spellings = [starts.map(iso), starts.map((start) => start.toFormat('dd.MM.yyyy HH:mm'))];
  const odd = ['', '-999', '-0.01', '1.7', '40', 'n/a', 'x', '1,5', '5 kW', '1e-2', '0.5;3'];
  const edit = fc.tuple(fc.integer({ min: 1, max: starts.length - 2 }), fc.nat(3), fc.constantFrom(...odd));
  const outcomeOf = (lines: string[]) =>
    readProfiles([{ name: 'f', bytes: bytesOf(lines.join('\n')) }], { site }).catch(({ faults }) => ({ faults }));
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...spellings), fc.array(edit, { maxLength: 2 }), async (times, edits) => {
      const rows = times.map((time, i) => [time, `0.${500 + i}`, '0', `${i % 2}`]);
      for (const [row, column, cell] of edits) rows[row][column] = cell;
      const lines = ['time;load;pv;wind', ...rows.map((row) => row.join(';'))];
      // A repeated row makes the times uneven, and a stray quotation mark needs the full parser.
      const roundabout = await outcomeOf([...lines, `${times[0]};;;`, '# 5"']);
      expect(await outcomeOf(lines)).toEqual(roundabout);
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 20 },
  );
});
