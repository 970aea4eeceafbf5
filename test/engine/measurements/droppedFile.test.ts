import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { readDroppedFile } from '../../../src/engine/measurements/droppedFile.ts';
import { endingOf, withoutLastLine } from '../../../src/engine/measurements/fileEnding.ts';
import { channelLabel } from '../../../src/engine/measurements/measurement.ts';
import { readingsOf } from '../../../src/engine/measurements/measurementFile.ts';
import { exampleSite } from '../../support/examples.ts';
import { at, faultCode } from '../../support/service.ts';

const site = exampleSite('ieee33-discrete');
async function read(content, { name = 'm.csv', arrivedMs = at('12:00') } = {}) {
  const file = await readDroppedFile({
    name,
    bytes: Buffer.from(content),
    site,
    settings: {},
    remembered: [],
    arrivedMs,
  });
  return file.kind === 'measurements' ? { ...file, readings: readingsOf(file) } : file;
}
const valuesOf = ({ readings }) => Object.fromEntries(readings.map((one) => [channelLabel(one), one.value]));

describe('a measurement file', () => {
  test('gives each column in its own unit, and names those that it does not use', async () => {
    const file = await read(
      'Time;Load (kW);光伏 (%);wind;SOC:ESS14 [%];on:GT22;kw:GT22;tap;frequency\n2026-06-18 11:45;1857,5;40;abc;55;1;130;-2;50\n',
    );
    expect(valuesOf(file)).toEqual({
      ...{ load: 0.5, pv: 0.4, wind: null, 'soc:ESS14': 0.55 },
      ...{ 'on:GT22': 1, 'kw:GT22': 130, tap: -2 },
    });
    expect(file.readings[0]).toMatchObject({ timeMs: at('11:45'), spanMs: 900_000 });
    expect(file.ignored).toEqual(['frequency']);
  });

  test.each([
    ['gridKw', '-120', 'gridKw', -120],
    ['GridKw (MW)', '1.5', 'gridKw', 1500],
    ['gridKvar_Mvar', '-0.2', 'gridKvar', -200],
    ['voltage:18 [kV]', '12.027', 'voltage:18', 0.95],
    ['voltage：18（V）', '12660', 'voltage:18', 1],
    ['voltage:18', '12.66 kV', 'voltage:18', 1],
    ['kvar:CB12', '150', 'kvar:CB12', 150],
    ['flowKw:2-19 in MW', '0.3', 'flowKw:2-19', 300],
    ['amps:1-2 (kA)', '0.12', 'amps:1-2', 120],
    ['loadKw:5 (kWh)', '10', 'loadKw:5', 40],
    ['closed:8-21', '合', 'closed:21-8', 1],
    ['closed:1-2', 'OPEN', 'closed:1-2', 0],
  ])('reads %s of %s', async (header, cell, label, value) => {
    const file = await read(`time,load,${header}\n2026-06-18T11:45:00+02:00,0.5,${cell}\n`);
    expect(valuesOf(file)).toEqual({ load: 0.5, [label]: expect.closeTo(value, 9) });
  });

  test('takes units from a row below the names, also where the header has them, and from a title', async () => {
    const row = '2026-06-18T11:45:00+02:00,12.66,2,55';
    expect(valuesOf(await read(`time,voltage:1,gridKvar,soc:ESS14 (%)\n,kV,Mvar,%\n${row}\n`))).toEqual({
      'voltage:1': 1,
      gridKvar: 2000,
      'soc:ESS14': 0.55,
    });
    expect(valuesOf(await read('Unit: MW\ntime,voltage:1,gridKvar,gridKw\n2026-06-18T11:45:00+02:00,1,2,3\n'))).toEqual(
      { 'voltage:1': 1, gridKvar: 2000, gridKw: 3000 },
    );
  });

  test('keeps branches apart whose digits are alike, and uses no flow that is the wrong way round', async () => {
    const file = await read('time,flowKw:2-3,flowKw:23,flowKw:4-3\n2026-06-18T11:45:00+02:00,1,2,3\n');
    expect([valuesOf(file), file.ignored]).toEqual([{ 'flowKw:2-3': 1 }, ['flowKw:23', 'flowKw:4-3']]);
  });

  test.each(['voltage:18 (kW)', 'gridKw (kvar)', 'amps:1-2 (kV)'])('is refused for %s', async (header) => {
    await expect(read(`time,${header}\n2026-06-18T11:45:00+02:00,1\n`)).rejects.toMatchObject(
      faultCode('measurements.unit'),
    );
  });

  test('whose only row holds no number still gives its time', async () => {
    expect(valuesOf(await read('time,load,pv\n2026-06-18T11:45:00+02:00,NaN,NaN\n'))).toEqual({ load: null, pv: null });
  });

  test('that lists its newest row first is in order', async () => {
    const { readings } = await read('time,load\n2026-06-18 11:30,0.7\n2026-06-18 11:15,0.6\n2026-06-18 11:00,0.5\n');
    expect(readings.map(({ value }) => value)).toEqual([0.5, 0.6, 0.7]);
  });

  test('of local times is placed in the repeated autumn hour by when it came', async () => {
    const timeOf = async (arrived) =>
      (await read('time,load\n2026-10-25 02:15,0.5\n', { arrivedMs: Date.parse(arrived) })).readings[0].timeMs;
    expect(await timeOf('2026-10-25T02:30:05+02:00')).toBe(Date.parse('2026-10-25T02:15:00+02:00'));
    expect(await timeOf('2026-10-25T02:30:05+01:00')).toBe(Date.parse('2026-10-25T02:15:00+01:00'));
  });

  test.each([
    ['m.csv', 'time,frequency\n2026-06-18 11:45,50\n', 'measurements.noColumn'],
    ['m.csv', 'time,Load forecast,Load actual\n2026-06-18 11:45,0.5,0.6\n', 'measurements.severalColumns'],
    ['m.csv', 'time,soc:ESS14 (kWh)\n2026-06-18 11:45,600\n', 'measurements.unit'],
    ['forecast.csv', 'time,load,pv,wind\n2026-06-18 11:30,0.5,0,0\n2026-06-18 11:45,0.5,0,0\n', 'forecast.noWholeDay'],
  ])('%s %j is refused', async (name, content, code) => {
    await expect(read(content, { name })).rejects.toMatchObject(faultCode(code));
  });
});

describe('how a file ends', () => {
  const whole = 'time,load,pv\r\n2026-06-18T11:30:00+02:00,0.61,0.25\r\n2026-06-18T11:45:00+02:00,0.62,0.26\r\n';

  test.each(['utf8', 'utf16le'])('no cut inside a row of %s text passes for whole', (encoding) => {
    for (let length = 0; length <= whole.length; length++) {
      const part = whole.slice(0, length);
      const rows = part.split(/[\r\n]+/);
      const last = rows.at(-1);
      const expected =
        rows.filter(Boolean).length < 2 ? 'noRows' : !last ? 'whole' : /,.*,/.test(last) ? 'open' : 'cut';
      expect([part, endingOf(Buffer.from(part, encoding))]).toEqual([part, expected]);
    }
    const cut = withoutLastLine(Buffer.from(whole.slice(0, -12), encoding));
    expect(Buffer.from(cut).toString(encoding)).toBe(whole.slice(0, whole.indexOf('2026-06-18T11:45')));
  });

  test('a footer needs no line break', () => {
    expect(endingOf(Buffer.from(`${whole}End of report`))).toBe('whole');
  });

  test('a workbook is whole only with its last byte', () => {
    const zip = zipSync({ 'xl/workbook.xml': Buffer.from(whole) });
    expect(endingOf(zip)).toBe('whole');
    for (let length = 2; length < zip.length; length++) expect(endingOf(zip.subarray(0, length))).toBe('cut');
  });
});
