import { inChinese } from '../../../common/seriesNames.ts';
import { text, type Text } from '../../../common/text.ts';
import { LONGEST_FILLED_MINUTES, type Gap } from '../../../series/gaps.ts';
import { columnPlace, listed } from '../faults.ts';
import type { Column } from '../layout/frame.ts';
import { timeAt, type Grid } from '../times/grid.ts';
import { shownKw, type Converted, type Wanted } from '../values/perUnit.ts';
import { isPriceName } from '../values/priceNames.ts';
import { UNIT_INFO, type Unit } from '../values/units.ts';
import type { FileOutcome, SeriesOutcome } from './outcome.ts';

const MOST_GAPS_LISTED = 5;

/** The units whose ids are words rather than signs. */
const CHINESE_UNITS: Partial<Record<Unit, string>> = {
  perKWh: '每 kWh',
  perMWh: '每 MWh',
  centsPerKWh: '分/kWh',
  '10MW': '万千瓦',
  '10MWh': '万千瓦时',
  knots: '节',
};

/** Says which column a series was taken from, and how it was converted. */
export function readingNote({ name }: Wanted, column: Column, { unit, baseKw }: Converted, currency = ''): Text {
  const base = shownKw(baseKw);
  const how = {
    share: text('', ''),
    power: text(`, as a share of ${base}`, `，基准功率 ${base}`),
    irradiance: text(
      ', as a PV plant that gives its rating at 1000 W/m²',
      '，按 1000 W/m² 时达到额定功率的光伏模型换算',
    ),
    windSpeed: text(
      ', as a turbine that cuts in at 3, is rated at 12 and cuts out at 25 m/s',
      '，按切入 3、额定 12、切出 25 m/s 的风机功率曲线换算',
    ),
    price: currency
      ? text(`, as ${currency} with no exchange rate`, `，按 ${currency} 计，不作汇率换算`)
      : text('', ''),
  }[UNIT_INFO[unit].dimension];
  const place = columnPlace(column.name);
  return text(
    `${name} is read from ${place.en} in ${unit}${how.en}.`,
    `${inChinese(name)}取自${place.zh}，单位 ${CHINESE_UNITS[unit] ?? unit}${how.zh}。`,
  );
}

/** For a column that would have been read as the price, had it not been chosen for something else. */
export function chosenElsewhereNote({ name }: Wanted, column: Column): Text {
  const place = columnPlace(column.name);
  return text(
    `${name} is not read from ${place.en}, which was chosen for another series. To use it for both, choose it for ${name} too (--column ${name}=NAME).`,
    `${place.zh}已用于其他序列，因此不再作为${inChinese(name)}。如需兼用，请同时为${inChinese(name)}选择该列（--column ${name}=列名）。`,
  );
}

export function gapNotes(name: string, grid: Grid, gaps: Gap[]): Text[] {
  const spans = (isFilled: boolean): string => {
    const all = gaps.filter((gap) => gap.isFilled === isFilled);
    const first = all.slice(0, MOST_GAPS_LISTED).map(({ from, to }) => `${timeAt(grid, from)} – ${timeAt(grid, to)}`);
    return first.join(', ') + (all.length > first.length ? ` (+${all.length - first.length})` : '');
  };
  const [filled, open] = [spans(true), spans(false)];
  const most = LONGEST_FILLED_MINUTES;
  return [
    ...(filled
      ? [
          text(
            `${name}: gaps of up to ${most} minutes were filled: ${filled}.`,
            `${inChinese(name)}：已填补不超过 ${most} 分钟的缺口：${filled}。`,
          ),
        ]
      : []),
    ...(open ? [text(`${name}: these gaps stay open: ${open}.`, `${inChinese(name)}：以下缺口未填补：${open}。`)] : []),
  ];
}

/** How a file's times were read, and which of its columns were passed over: a misspelt `price` shows there. */
export function fileNotes({ source, table }: FileOutcome, series: SeriesOutcome[], showsName: boolean): Text[] {
  if (!table) return [];
  const used = new Set(series.map(({ column }) => column));
  const offered = new Set([...table.columns, ...table.frame.columns.filter(({ name }) => isPriceName(name))]);
  const unused = listed([...offered].filter((column) => !used.has(column)).map(({ name }) => name));
  const notes = [
    ...table.timeline.notes,
    ...(unused ? [text(`Columns not used: ${unused}.`, `未使用的列：${unused}。`)] : []),
  ];
  return showsName ? notes.map(({ en, zh }) => text(`${source.name}: ${en}`, `${source.name}：${zh}`)) : notes;
}
