import { text } from '../../common/text.ts';
import { field, listed, type DeviceForm } from '../../site/form.ts';

export const shiftableLoadForm: DeviceForm = {
  title: text('Shiftable loads', '可平移负荷'),
  add: text('Add a shiftable load', '添加可平移负荷'),
  groups: [{ fields: [listed('maxKw', text('Most that it draws', '最大功率'), 'kW')] }],
  lists: [
    {
      title: text('Daily windows', '每日用电时段'),
      add: text('Add a window', '添加用电时段'),
      note: text(
        'It draws this energy in each window, and nothing outside. A window may run over midnight, as 22:00 to 06:00 does.',
        '每个时段内须用完所填电量，时段之外不用电。时段可以跨越零点，如 22:00 至 06:00。',
      ),
      path: ['windows'],
      groups: [
        {
          fields: [
            field('from', text('From', '起始时刻'), 'HH:MM', { type: 'time' }),
            field('to', text('To', '结束时刻'), 'HH:MM', { type: 'endTime' }),
            field('energyKwh', text('Energy', '电量'), 'kWh'),
          ],
        },
      ],
      newItem: () => ({}),
    },
  ],
  idPrefix: 'SL',
  defaults: { windows: [{}] },
};
