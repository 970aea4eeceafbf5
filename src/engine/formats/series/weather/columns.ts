import { inChinese } from '../../../common/seriesNames.ts';
import { text } from '../../../common/text.ts';
import type { WeatherColumn } from '../../../forecast/dayAhead/request.ts';
import type { Column } from '../layout/frame.ts';
import { columnsNamed, whichColumn } from '../mapping/columns.ts';
import type { SeriesTable } from '../seriesTable.ts';

const HUB_M = 100;
const HIGHEST_OUTPUT_PU = 1.25;

/** Headers that mean a column, the surest first. */
const HEADERS: Record<WeatherColumn, RegExp[]> = {
  temperature: [
    /气温|氣溫|环境温度|air.?temp|dry.?bulb|\bt ?2 ?m\b|\btamb\b/,
    /\btemp(\b|[eé]rat|\d)|lufttemp|温度|溫度/,
    /°[cf]/,
  ],
  irradiance: [
    /\bghi\b|global|short ?wave|总辐|總輻|\bssrd\b|\bswgdn\b|allsky sfc sw dwn/,
    /irradia|radiation|insolation|strahlung|rayonnement|\b(poa|gti|solar)\b|辐照|辐射|輻射|日射/,
  ],
  windSpeed: [/wind ?(speed|spd|geschw|vel)|\bws ?(\d+ ?m?)?\b|\bwspd\b|风速|風速/, /\bwind\b|\bvent\b/],
};

const OTHER_THING: Record<WeatherColumn, RegExp> = {
  temperature:
    /dew|apparent|feel|chill|soil|wet.?bulb|module|panel|cell|water|\b(min|max)|露点|体感|组件|地面|地表|最[高低]/,
  irradiance:
    /direct|diffuse|\bd[nh]i\b|clear ?sky|terrestrial|long ?wave|thermal|zenith|azimuth|angle|\buv\b|\b[km]w\b(?!.?m)|直[射接]|散射/,
  windSpeed: /gust|dir|chill|power|\bmax|\b[km]w\b|\b[uv]\b|阵风|风向|最大|极大/,
};

const wordsOf = ({ name }: Column): string =>
  name
    .normalize('NFKC')
    .replace(/([a-z])([A-Z][a-z])/g, '$1 $2')
    .replaceAll('_', ' ')
    .toLowerCase();

const heightM = (column: Column): number => Number(/(\d+) ?(m\b(?!\/)|米)/.exec(wordsOf(column))?.[1] ?? NaN);

/** A plant's output is headed so too, and a history given as the weather would be forecast from itself. */
export function isOutputPerUnit(column: Column, values: Float64Array): boolean {
  const words = wordsOf(column);
  const isSure = HEADERS.windSpeed[0].test(words) || /irradia|radiation|ghi|[km]?w ?\/? ?m/.test(words);
  return /\b(wind|solar)\b/.test(words) && !isSure && !values.some((value) => value > HIGHEST_OUTPUT_PU);
}

/** The eastward and northward wind of a weather model, such as `u100` and `v100`, nearest to a hub. */
export function windComponentsIn({ columns }: SeriesTable): Column[] {
  const pairs = columns.flatMap((east) => {
    const [, height] = /^u(?: component of wind)? ?(\d+) ?m?\b/.exec(wordsOf(east)) ?? [];
    const north = height && columns.find((column) => wordsOf(column) === `v${wordsOf(east).slice(1)}`);
    return north ? [{ pair: [east, north], offM: Math.abs(Number(height) - HUB_M) }] : [];
  });
  return pairs.sort((a, b) => a.offM - b.offM)[0]?.pair ?? [];
}

/** Of several heights, the wind is taken nearest to a hub and the temperature nearest to the ground. */
export function weatherColumnIn(table: SeriesTable, name: WeatherColumn): Column | undefined {
  const likely = table.columns.filter((column) => !OTHER_THING[name].test(wordsOf(column)));
  const found = [
    columnsNamed(table.columns, name),
    ...HEADERS[name].map((header) => likely.filter((column) => header.test(wordsOf(column)))),
  ].find(({ length }) => length);
  if (!found || found.length === 1) return found?.[0];
  const offM = (column: Column): number => Math.abs(heightM(column) - (name === 'windSpeed' ? HUB_M : 0));
  const heights = new Set(found.map(heightM));
  if (heights.size === found.length && !heights.has(NaN)) return found.toSorted((a, b) => offM(a) - offM(b))[0];
  const cause = text(`Several columns could be ${name}.`, `有多列可能是${inChinese(name)}。`);
  throw whichColumn(table, found, cause, `--column ${name}=NAME`);
}
