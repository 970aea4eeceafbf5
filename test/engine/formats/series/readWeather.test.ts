import { describe, expect, it } from 'vitest';
import { weatherReader } from '../../../../src/engine/forecast/dayAhead/weather.ts';
import { readWeather } from '../../../../src/engine/formats/series/readWeather.ts';
import type { Mapping } from '../../../../src/engine/formats/series/settings.ts';
import { refusalTextOf } from '../../../support/refusal.ts';
import { bytesOf, ZONE } from '../../../support/seriesFiles.ts';

const read = (csv: string, mapping: Mapping = {}) =>
  readWeather([{ name: 'w.csv', bytes: bytesOf(csv), ...mapping }], ZONE);
const hours = (header: string, cells: string | number) =>
  [`time,${header}`, ...[10, 11, 12].map((hour) => `2026-06-18 ${hour}:00,${cells}`)].join('\n');

describe('a weather file', () => {
  it.each([
    ['temperature', 20, { temperature: 20 }],
    ['Temp (°F)', 68, { temperature: 20 }],
    ['temp_f', 68, { temperature: 20 }],
    ['t2m', 293.15, { temperature: 20 }],
    ['GHI', 500, { irradiance: 500 }],
    ['irradiance [kW/m2]', 0.5, { irradiance: 500 }],
    ['总辐射(MJ/m²)', 1.8, { irradiance: 500 }],
    ['windSpeed', 10, { windSpeed: 10 }],
    ['wind_speed_10m (km/h),wind_speed_100m (km/h),wind_gusts_10m (km/h)', '18,36,50', { windSpeed: 10 }],
    ['Wind (knots),Wind direction', '19.438,270', { windSpeed: 10 }],
    ['U10,V10,U100,V100', '1,1,-6,8', { windSpeed: 10 }],
    ['wind', 10, { windSpeed: 10 }],
    ['windSpeed', 0.5, { windSpeed: 0.5 }],
    ['wind (m/s)', 0.5, { windSpeed: 0.5 }],
    ['load,solar,wind,temperature', '0.6,0.4,0.3,20', { temperature: 20 }],
    ['wind_mph', 22.369, { windSpeed: 10 }],
    ['气温(℃),辐照度(W/m²),风速(m/s),风向', '20,500,10,90', { temperature: 20, irradiance: 500, windSpeed: 10 }],
    [
      'dew_point_2m (°C),temperature_2m (°C),direct_radiation,shortwave_radiation',
      '9,20,300,500',
      { temperature: 20, irradiance: 500 },
    ],
  ])('with %s is read in °C, W/m² and m/s', async (header, cells, expected) => {
    const { startMs, columns } = (await read(hours(header, cells))).profiles;
    expect(startMs).toBe(Date.parse('2026-06-18T10:00+02:00'));
    expect(
      Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, Number(values[1].toFixed(2))])),
    ).toEqual(expected);
  });

  it('may step by three hours, across a change of the clocks', async () => {
    const rows = [0, 3, 6, 9, 12].map((hour) => `2026-10-25 ${hour}:00,${hour}`);
    const at = weatherReader((await read(['time,temperature', ...rows].join('\n'))).profiles, 'temperature');
    expect(at(Date.parse('2026-10-25T08:00+01:00'))).toBeCloseTo(7.625);
    expect(at(Date.parse('2026-10-25T15:00+01:00'))).toBeNaN();
  });

  it('may give the energy of an hour at a finer step', async () => {
    const rows = ['00', '15', '30'].map((minute) => `2026-06-18 10:${minute},1800000`);
    const { profiles } = await read(['time,radiation (J/m2/h)', ...rows].join('\n'));
    expect(profiles.columns.irradiance[1]).toBeCloseTo(500);
  });

  it('reads a stray value as a gap, and says so', async () => {
    const { profiles, notes } = await read(`${hours('temperature', 20)}\n2026-06-18 13:00,999`);
    expect([...profiles.columns.temperature]).toEqual([20, 20, 20, NaN]);
    expect(notes.at(-1)!.en).toBe('temperature: 1 out of range, such as 999, read as missing.');
  });

  it('takes the column and the unit that the user names', async () => {
    const { profiles } = await read(hours('a,b', '1,36'), { series: { windSpeed: { column: 'b', unit: 'km/h' } } });
    expect(profiles.columns.windSpeed[0]).toBeCloseTo(10);
  });

  it.each([
    [hours('humidity', 60), /^series.ask.column: w.csv, .*None of its columns is temperature.*"humidity"/],
    [hours('load,pv,wind', '0.6,0.4,0.3'), /^series.ask.unit: w.csv, column "wind": .*output per unit.*Give a weather/],
    [hours('temp north,temp south', '1,2'), /^series.ask.column: .*Several columns could be temperature/],
    [hours('temperature', 75), /^series.ask.unit: w.csv, column "temperature": Values such as 75 .*°F/],
    [hours('wind speed (W/m2)', 5), /^series.ask.unit: .*windSpeed cannot be in W\/m2/],
    ['time,temperature\n2026-06-18 12:00,20\n2026-06-19 12:00,21', /^series.badStep: .*24 hours apart/],
  ])('is refused with the cause and the cure: %#', async (csv, message) => {
    expect(await refusalTextOf(read(csv))).toMatch(message);
  });
});
