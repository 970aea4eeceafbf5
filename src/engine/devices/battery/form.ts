import { text } from '../../common/text.ts';
import { field, listed, PER_KWH, type DeviceForm } from '../../site/form.ts';

const AS_RATED = {
  whenEmpty: text('As the rated power', '同额定功率'),
  hint: text('Blank means the rated power.', '留空则取额定功率。'),
};

export const batteryForm: DeviceForm = {
  title: text('Batteries', '储能'),
  add: text('Add a battery', '添加储能'),
  groups: [
    {
      fields: [
        listed('energyKwh', text('Capacity', '容量'), 'kWh'),
        listed('powerKw', text('Rated power', '额定功率'), 'kW'),
        field('maxChargeKw', text('Charge limit', '最大充电功率'), 'kW', AS_RATED),
        field('maxDischargeKw', text('Discharge limit', '最大放电功率'), 'kW', AS_RATED),
        field('ratedKva', text('Inverter rating', '视在容量'), 'kVA', {
          whenEmpty: text('No reactive power', '不提供无功'),
          hint: text('Blank means that no kvar is planned for it.', '留空则不为其安排无功。'),
        }),
        field('costPerKwh', text('Wear', '折损成本'), PER_KWH),
        field('socMin', text('Lowest charge', '荷电状态下限'), '%'),
        field('socMax', text('Highest charge', '荷电状态上限'), '%'),
        field('socStart', text('Charge at the start', '日初荷电状态'), '%', {
          hint: text('Outside the limits, it is steered back first.', '超出上下限时，先将其调回限值内。'),
        }),
        field('socEnd', text('Least charge at the end', '日末最低荷电状态'), '%', {
          whenEmpty: text('As at the start', '同日初'),
          hint: text(
            'Blank means the charge at the start, or the limit nearest to it.',
            '留空则取日初荷电状态；若其越限，取最近的限值。',
          ),
        }),
        field('chargeEfficiency', text('Charging efficiency', '充电效率'), '%'),
        field('dischargeEfficiency', text('Discharging efficiency', '放电效率'), '%'),
        field('selfDischargePerHour', text('Self-discharge per hour', '每小时自放电率'), '%', {
          whenEmpty: text('None', '无'),
          hint: text('3% a month is 0.004% an hour.', '每月 3% 相当于每小时 0.004%。'),
        }),
      ],
    },
  ],
  idPrefix: 'ESS',
  defaults: {
    socMin: 0.1,
    socMax: 0.9,
    socStart: 0.5,
    chargeEfficiency: 0.95,
    dischargeEfficiency: 0.95,
    costPerKwh: 0,
  },
};
