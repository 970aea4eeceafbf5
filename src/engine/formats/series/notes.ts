import { text, type Text } from '../../common/text.ts';
import { LONGEST_FILLED_MINUTES, type Gap } from '../../series/gaps.ts';
import { columnPlace } from './faults.ts';
import type { Column } from './frame.ts';
import { timeAt, type Grid } from './grid.ts';
import type { Converted, Wanted } from './perUnit.ts';
import { UNIT_INFO } from './units.ts';

const MOST_GAPS_LISTED = 5;

/** Says which column a series was taken from, and how it was converted. */
export function readingNote({ name }: Wanted, column: Column, { unit, baseKw }: Converted, currency = ''): Text {
  const base = Number(baseKw?.toPrecision(7));
  const how = {
    share: text('', ''),
    power: text(`, with ${base} kW as 1 per unit`, `，基准功率 ${base} kW`),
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
  }[UNIT_INFO[unit].quantity];
  const place = columnPlace(column.name);
  return text(
    `${name} is read from ${place.en} in ${unit}${how.en}.`,
    `${name} 取自${place.zh}，单位 ${unit}${how.zh}。`,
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
            `${name}：已填补不超过 ${most} 分钟的缺口：${filled}。`,
          ),
        ]
      : []),
    ...(open
      ? [text(`${name}: no values, so no plan, for ${open}.`, `${name}：以下时段没有数值，无法编制计划：${open}。`)]
      : []),
  ];
}
