import { IANAZone } from 'luxon';
import { text } from '../../common/text.ts';
import { DEVICE_LISTS } from '../../devices/index.ts';
import { fieldFault, quoted, type FieldFault, type Path } from '../fault.ts';
import type { Band, Site } from '../schema.ts';
import { tariffsOf } from '../tariff.ts';

const RESERVED_COLUMNS = ['time', 'price'];
const MAX_TAP_SWING_PU = 0.4;

function* unknownTimeZone({ timeZone }: Site): Iterable<FieldFault> {
  if (!IANAZone.create(timeZone).isValid)
    yield fieldFault(
      'timeZone',
      ['timeZone'],
      text(`${quoted(timeZone)} is not a known time zone.`, `无法识别时区 ${quoted(timeZone)}。`),
      text('Use an IANA name, such as Asia/Shanghai or Europe/Brussels.', '请使用 IANA 名称，如 Asia/Shanghai。'),
    );
}

function* emptyVoltageBand({ voltageLimitsPu: [min, max] }: Site): Iterable<FieldFault> {
  if (min >= max)
    yield fieldFault(
      'conflict',
      ['voltageLimitsPu', 0],
      text(`The lower limit, ${min}, is not below the upper, ${max}.`, `下限 ${min} 不低于上限 ${max}。`),
      text('Give the lower first, as in [0.95, 1.05].', '请先写下限，如 [0.95, 1.05]。'),
    );
}

function* disorderedTariff(tariff: Band[], at: Path): Iterable<FieldFault> {
  if (tariff[0].from !== '00:00')
    yield fieldFault(
      'tariffStart',
      [...at, 0, 'from'],
      text(`The tariff starts at ${tariff[0].from}.`, `电价从 ${tariff[0].from} 才开始。`),
      text('Start it at 00:00.', '第一个时段应从 00:00 开始。'),
    );
  for (let index = 1; index < tariff.length; index++) {
    const [before, from] = [tariff[index - 1].from, tariff[index].from];
    if (from <= before)
      yield fieldFault(
        'tariffOrder',
        [...at, index, 'from'],
        text(`${from} does not come after ${before}.`, `${from} 不晚于 ${before}。`),
        text('List the bands in order of time, each once.', '请按时间先后列出各时段，且不要重复。'),
      );
  }
}

function* wildTapChanger({ grid: { tapChanger } }: Site): Iterable<FieldFault> {
  if (!tapChanger) return;
  const swingPu = Number((tapChanger.stepPu * Math.max(-tapChanger.min, tapChanger.max)).toFixed(4));
  if (swingPu > MAX_TAP_SWING_PU)
    yield fieldFault(
      'tapRange',
      ['grid', 'tapChanger', 'stepPu'],
      text(`The taps would move the source voltage by ${swingPu} pu.`, `分接头将使电源电压变化 ${swingPu} pu。`),
      text('Give the step in per unit: 1.25% is 0.0125.', '级差应为标幺值：1.25% 写作 0.0125。'),
    );
}

function* reservedColumns(items: { id: unknown; profile?: string }[], at: Path): Iterable<FieldFault> {
  for (const [index, { profile }] of items.entries())
    if (profile && RESERVED_COLUMNS.includes(profile.toLowerCase()))
      yield fieldFault(
        'reservedName',
        [...at, index, 'profile'],
        text(`The column ${quoted(profile)} is not a load or an output.`, `${quoted(profile)} 列不是负荷或出力。`),
        text('Name another column.', '请改用其他列。'),
      );
}

export const settingFaults = (site: Site): FieldFault[] => [
  ...unknownTimeZone(site),
  ...emptyVoltageBand(site),
  ...tariffsOf(site).flatMap(({ bands, path }) => [...disorderedTariff(bands, path)]),
  ...wildTapChanger(site),
  ...reservedColumns(site.network.buses, ['network', 'buses']),
  ...DEVICE_LISTS.flatMap((list) => [...reservedColumns(site[list] ?? [], [list])]),
];
