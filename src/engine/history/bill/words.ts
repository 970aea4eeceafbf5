import { text, type Text } from '../../common/text.ts';
import type { ViolationKind } from '../../dispatch/schedule.ts';
import { billedHoursOf, type Bill, type BillRow, type Coverage, type Peak } from './bill.ts';

/** The screen and the export say it in the same words. */
export const BILL_WORDS = {
  bill: text('Bill', '账单'),
  actual: text('With dispatch', '有调度'),
  noDispatch: text('No dispatch', '无调度'),
  saving: text('Saving', '节省'),
  total: text('Total', '合计'),
  energyCredit: text('Energy stored or still owed', '储存或待供电量的价值'),
  netSaving: text('Saving, with that energy', '计入该电量后的节省'),
  boughtKwh: text('Energy bought', '购电量'),
  exportedKwh: text('Energy exported', '上网电量'),
  storedKwh: text('Gained by the batteries', '储能电量增加'),
  shiftableKwh: text('Given to shiftable loads', '可平移负荷用电量'),
  peak: text("The month's peak", '本月最大需量'),
  month: text('Month', '月份'),
  brokenHours: text('Outside limits with no dispatch', '无调度时越限'),
  collapsedHours: text('No power flow with no dispatch', '无调度时潮流无解'),
};

export const COVERAGE_NAMES: Record<Coverage | Peak['basis'], Text> = {
  measured: text('Measured', '量测'),
  estimated: text('Estimated', '估计'),
  planned: text('Only planned', '仅有计划'),
  synthetic: text('Synthetic', '合成'),
  nothing: text('No records', '无记录'),
  toCome: text('Still to come', '尚未发生'),
  stated: text('Stated in the site', '站点中填写'),
  none: text('No import', '无购电'),
};

/** How the bill is worked out. */
export const DEFINITIONS: [name: Text, meaning: Text][] = [
  [
    BILL_WORDS.noDispatch,
    text(
      'The same hours, loads and weather through the same AC power flow. Renewables give all they can within the export limit, batteries idle, nothing is shed, units are off, the tap and compensators rest, and shiftable loads draw at full power from the start of each window.',
      '时段、负荷和气象条件相同，采用同一交流潮流计算。新能源在上网上限内满发，储能不充不放，负荷不中断，机组停机，分接头和无功补偿装置不动作，可平移负荷自各用电时段开始即满功率用电。',
    ),
  ],
  [
    text('Measured, estimated', '量测、估计'),
    text(
      'Measured hours have a metered import, or else are a power flow at the measured load and weather and the set points then in force. Estimated hours are the state estimate. Where meters differ from the model, the difference is put on both sides.',
      '量测时段采用并网点的量测值，或按实测负荷、气象条件和当时生效的设定值计算的潮流结果。估计时段采用状态估计结果。量测与模型的差值同时计入两侧。',
    ),
  ],
  [
    text('Demand charge', '需量电费'),
    text(
      'A calendar month costs the price times its highest quarter-hour import, on each side. A day is charged for the rise that it brings, so the month’s first billed day bears the whole peak up to then.',
      '每个自然月按最高的 15 分钟购电功率乘以需量电价计费，两侧分别计算。每日只计当日使本月最大需量抬高的部分，因此当月首个计费日承担截至当日的全部需量电费。',
    ),
  ],
  [
    BILL_WORDS.energyCredit,
    text(
      'Energy that batteries gain or lose, or that shiftable loads get early or late, is valued at each day’s mean price. So emptying a battery is no saving.',
      '储能电量的增减，以及可平移负荷提前或推迟的用电量，按各日平均电价计值，因此放空储能不算节省。',
    ),
  ],
];

const LIMIT_NAMES: Record<ViolationKind, Text> = {
  voltage: text('voltage', '电压'),
  tieLine: text('grid connection', '并网点'),
  branch: text('branch rating', '支路容量'),
  reserve: text('spinning reserve', '旋转备用'),
};

/** What a reader must know before trusting the figures. The gravest have a `label` for a file's name. */
export interface Caution {
  label?: Text;
  sentence: Text;
}

const hoursIn = (hours: number): string => `${hours.toLocaleString('en')}\u00a0h`;

export function cautionsOf(bill: Bill): Caution[] {
  const { hours, totals, months } = bill;
  const over = (key: keyof BillRow & `${string}Hours`): number => totals.reduce((all, row) => all + row[key], 0);
  const [unplanned, broken, collapsed] = [over('unplannedHours'), over('brokenHours'), over('collapsedHours')];
  const limits = [...new Set(totals.flatMap(({ brokenLimits }) => brokenLimits))].map((kind) => LIMIT_NAMES[kind]);
  const isCharged = months.some(({ peaks }) => peaks?.noDispatch.charge);
  const cautions: Caution[] = [];
  const add = (isSo: unknown, en: string, zh: string, label?: Text): void =>
    void (isSo && cautions.push({ label, sentence: text(en, zh) }));
  add(
    totals.some(({ isSynthetic }) => isSynthetic),
    'Some or all of this rests on synthetic data, and is no real bill.',
    '部分或全部数值基于合成数据，并非真实账单。',
    text('synthetic data', '合成数据'),
  );
  add(
    hours.planned,
    `For ${hoursIn(hours.planned)} the forecast stands in for measurements, so those costs are only planned.`,
    `有 ${hoursIn(hours.planned)} 缺少量测，以预测值代替，其费用仅为计划值。`,
    hours.planned < billedHoursOf(bill) ? text('partly planned', '部分为计划值') : text('only planned', '仅有计划'),
  );
  add(
    hours.nothing,
    `Nothing is known of ${hoursIn(hours.nothing)}, which neither side includes.`,
    `有 ${hoursIn(hours.nothing)} 没有任何记录，两侧均未计入。`,
    text('incomplete', '不完整'),
  );
  add(
    unplanned,
    `For ${hoursIn(unplanned)} no plan was approved. Devices are taken to rest, unless the meters show otherwise.`,
    `有 ${hoursIn(unplanned)} 没有已批准的计划。除量测另有显示外，设备按不动作计。`,
  );
  const monthCharge = bill.fromDay.endsWith('-01') ? 0 : (months[0].peaks?.noDispatch.charge ?? 0);
  const isWhole = Math.abs(monthCharge - months[0].noDispatch.terms.demandCharge) < 0.005;
  add(
    monthCharge && isWhole,
    'The range begins within a month, and bears the whole of that month’s demand charge so far, since no earlier day bears any.',
    '所选范围从月中开始，但此前各日均未计需量电费，因此当月迄今的需量电费全部计入。',
  );
  add(
    monthCharge && !isWhole,
    'The range begins within a month, and bears only the part of that month’s demand charge that arose since.',
    '所选范围从月中开始，当月的需量电费只计此后新增的部分。',
  );
  add(
    isCharged && (hours.planned || hours.nothing || unplanned),
    'Not every import is known, so the utility’s peak may differ. Once a month has a measured or estimated import, planned or assumed ones do not count.',
    '部分时段的购电功率未知，电网计量的最大需量可能不同。当月一旦有量测或估计的购电功率，计划值和假定值即不参与最大需量的统计。',
  );
  add(totals.length > 1, 'The currency changed. Each has its own total.', '其间货币有变更，各货币分别合计。');
  add(
    broken,
    `With no dispatch the feeder would break limits for ${hoursIn(broken)} (${limits.map(({ en }) => en).join(', ')}). The saving puts no price on that.`,
    `无调度时馈线将有 ${hoursIn(broken)} 越限（${limits.map(({ zh }) => zh).join('、')}）。节省额未计入越限的代价。`,
  );
  add(
    collapsed,
    `With no dispatch the power flow has no solution for ${hoursIn(collapsed)}. That side is then billed for its net demand, with no losses.`,
    `无调度时有 ${hoursIn(collapsed)} 潮流无解，该侧此时按净负荷计费，不含网损。`,
  );
  return cautions;
}
