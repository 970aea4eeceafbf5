import { text } from '../../common/text.ts';
import { field, listed, PER_KWH, type DeviceForm } from '../../site/form.ts';

export const batteryForm: DeviceForm = {
  title: text('Batteries', '储能'),
  add: text('Add a battery', '添加储能'),
  groups: [
    {
      fields: [
        listed('energyKwh', text('Capacity', '容量'), 'kWh'),
        listed('powerKw', text('Rated power', '额定功率'), 'kW'),
        field('ratedKva', text('Inverter rating', '视在容量'), 'kVA', {
          whenEmpty: text('No reactive power', '不提供无功'),
        }),
        field('costPerKwh', text('Wear', '折损成本'), PER_KWH),
        field('socMin', text('Lowest charge', '荷电状态下限'), '%'),
        field('socMax', text('Highest charge', '荷电状态上限'), '%'),
        field('socStart', text('Charge at the start', '日初荷电状态'), '%'),
        field('socEnd', text('Least charge at the end', '日末最低荷电状态'), '%', {
          whenEmpty: text('As at the start', '同日初'),
        }),
        field('chargeEfficiency', text('Charging efficiency', '充电效率'), '%'),
        field('dischargeEfficiency', text('Discharging efficiency', '放电效率'), '%'),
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
