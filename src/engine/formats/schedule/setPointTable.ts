import { text, type Language, type Text } from '../../common/text.ts';
import { devicesOf } from '../../devices/index.ts';
import type { TimelinePeriod } from '../../history/timeline.ts';
import type { Site } from '../../site/schema.ts';
import { earnedPerKwh, showsExportPrice } from '../../site/tariff.ts';

export type ExportCell = string | number;
type Column = [heading: Text, cellOf: (period: TimelinePeriod) => ExportCell];

const QUANTITIES = {
  kw: text('P (kW)', '有功 (kW)'),
  kvar: text('Q (kvar)', '无功 (kvar)'),
  on: text('on (1) or off (0)', '开机 (1) / 停机 (0)'),
  soc: text('state of charge at end', '时段末荷电状态'),
};

const deviceColumns = (site: Site): Column[] =>
  devicesOf(site).flatMap(({ id, exported }) =>
    exported.map((quantity): Column => [
      text(`${id} ${QUANTITIES[quantity].en}`, `${id} ${QUANTITIES[quantity].zh}`),
      ({ devices }) => Number(devices[id][quantity] ?? 1),
    ]),
  );

/** A heading row and a row for each period. The time keeps its offset, which tells the repeated autumn hour apart. */
export function setPointTable(site: Site, timeline: TimelinePeriod[], language: Language): ExportCell[][] {
  const { currency } = site;
  const tap: Column = [text('Tap', '分接头档位'), (period) => period.tap];
  const exportPrice: Column = [
    text(`Export price (${currency}/kWh)`, `上网电价 (${currency}/kWh)`),
    (period) => earnedPerKwh(site.grid, period),
  ];
  const columns: Column[] = [
    [text('Time', '时间'), (period) => period.time],
    [text('Minutes', '时长 (分钟)'), (period) => period.minutes],
    ...deviceColumns(site),
    ...(site.grid.tapChanger ? [tap] : []),
    [text('Grid import (kW)', '购电功率 (kW)'), (period) => period.gridKw],
    [text('Load (kW)', '负荷 (kW)'), (period) => period.loadKw],
    [text('Loss (kW)', '网损 (kW)'), (period) => period.lossKw],
    [text('Lowest voltage (pu)', '最低电压 (pu)'), (period) => period.minVoltagePu],
    [text('Highest voltage (pu)', '最高电压 (pu)'), (period) => period.maxVoltagePu],
    [text(`Price (${currency}/kWh)`, `电价 (${currency}/kWh)`), (period) => period.pricePerKwh],
    [text(`Cost (${currency})`, `费用 (${currency})`), (period) => period.cost],
    ...(showsExportPrice(site.grid, timeline) ? [exportPrice] : []),
  ];
  return [
    columns.map(([heading]) => heading[language]),
    ...timeline.map((period) => columns.map(([, cellOf]) => cellOf(period))),
  ];
}
