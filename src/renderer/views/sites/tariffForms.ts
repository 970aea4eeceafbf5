import { text, type Text } from '../../../engine/common/text.ts';
import { field, PER_KWH, TEXT, type Group, type Item, type List } from '../../../engine/site/form.ts';
import { entryName } from '../../../engine/site/tariff.ts';

export const DATES = {
  type: 'dates',
  hint: text('Dates, or 2027-02-06 ~ 2027-02-12', '日期，或 2027-02-06 ~ 2027-02-12'),
} as const;

/** What a site with no `feedIn` has. */
export const DEFAULT_FEED_IN = 'capped';

export const FEED_IN = field('grid.feedIn', text('Feed-in', '上网结算方式'), '', {
  choices: [
    {
      value: 'fixed',
      label: text('Fixed', '固定'),
      hint: text('Export earns the export price as it is', '上网电量按上网电价全额结算'),
    },
    {
      value: DEFAULT_FEED_IN,
      label: text('Capped at the import price', '不高于购电电价'),
      hint: text('Export never earns more than import costs', '上网电价高于购电电价时，按购电电价结算'),
      isDefault: true,
    },
  ],
});

export const TARIFF: List = {
  title: text('Tariff', '电价'),
  add: text('Add a band', '添加时段'),
  path: ['tariff'],
  groups: [
    {
      fields: [
        field('from', text('From', '起始时刻'), 'HH:MM', { type: 'time' }),
        field('price', text('Price', '电价'), PER_KWH),
        field('exportPrice', text('Export price', '上网电价'), PER_KWH, {
          whenEmpty: text('As in Settings', '同“设置”页'),
        }),
      ],
    },
  ],
  newItem: () => ({}),
};

export const DEMAND_CHARGE: Group = {
  title: text('Demand charge', '需量电费'),
  optional: { path: ['grid', 'demandCharge'], starter: { peakSoFarKw: 0 } },
  fields: [
    field('grid.demandCharge.pricePerKw', text('Price of the peak', '需量电价'), '¤/kW', {
      hint: text('For each kW of the month’s highest import', '按本月最大需量的每 kW 计'),
    }),
    field('grid.demandCharge.peakSoFarKw', text('Month’s peak so far', '此前的本月最大需量'), 'kW', {
      hint: text('For the month of its entry. Plans pay for import above it', '仅用于录入当月；计划只为超出部分计费'),
    }),
  ],
};

export const ENTRY = {
  name: field('name', text('Name', '名称'), '', { ...TEXT, hint: text('Shown on the plan', '显示在计划中') }),
  months: field('months', text('Months', '月份'), '', { whenEmpty: text('Every month', '每个月') }),
  days: field('days', text('Weekdays', '星期'), '', { whenEmpty: text('Every day of the week', '一周中的每一天') }),
  dates: field('dates', text('Dates', '日期'), '', {
    ...DATES,
    longestRangeDays: 365,
    whenEmpty: text('Any date', '不限日期'),
  }),
};

export const CALENDAR: List = {
  title: text('Tariff calendar', '电价日历'),
  add: text('Add an entry', '添加条目'),
  path: ['tariffCalendar'],
  groups: [{ fields: Object.values(ENTRY) }],
  lists: [{ ...TARIFF, path: ['bands'] }],
  /** A season's bands mostly differ from the tariff's in their prices alone. */
  newItem: ({ tariff }) => ({ bands: tariff }),
};

export const nameOfEntry = (entry: Item | undefined, index: number): Text =>
  entryName({ name: String(entry?.name ?? '') }, index);
