import { text } from '../../common/text.ts';
import { field, listed, NO_LIMIT, PER_KWH, TEXT, type DeviceForm } from '../../site/form.ts';

export const generatorForm: DeviceForm = {
  title: text('Generators', '发电设备'),
  add: text('Add a generator', '添加发电设备'),
  groups: [
    {
      fields: [
        listed('kind', text('Kind', '类型'), '', { kinds: ['pv', 'wind', 'dispatchable'] }),
        field('profile', text('Profile column', '曲线列名'), '', {
          ...TEXT,
          whenEmpty: text('The column of its kind', '默认为该类型的列'),
        }),
        listed('ratedKw', text('Rated power', '额定功率'), 'kW'),
        field('ratedKva', text('Inverter rating', '视在容量'), 'kVA', {
          whenEmpty: text('As the rated power', '同额定功率'),
          hint: text(
            'Blank means the rated kW as kVA: all of it may be planned as kvar, and none at full output.',
            '留空则视在容量等于额定功率：可全部安排为无功，满发时则无无功余量。',
          ),
          isFor: ({ dfig }) => !dfig,
        }),
        field('minPowerFactor', text('Lowest power factor', '最低功率因数'), '', {
          ...NO_LIMIT,
          hint: text(
            'Blank lets a plan use kvar with no output, as at night. 1 means no kvar at all.',
            '留空则无有功出力时（如夜间）也会安排无功；填 1 表示不提供无功。',
          ),
        }),
        listed('costPerKwh', text('Running cost', '发电成本'), PER_KWH),
        field('subsidyPerKwh', text('Subsidy', '补贴'), PER_KWH),
        field('rampUpKwPerHour', text('Ramp up', '上爬坡速率'), 'kW/h', NO_LIMIT),
        field('rampDownKwPerHour', text('Ramp down', '下爬坡速率'), 'kW/h', NO_LIMIT),
      ],
    },
    {
      title: text('May be switched on and off', '参与启停'),
      optional: { path: ['commitment'], starter: { initiallyOn: false } },
      fields: [
        field('commitment.minKw', text('Minimum output', '最小出力'), 'kW'),
        field('commitment.initiallyOn', text('On as the day starts', '日初处于开机状态'), '', { type: 'checkbox' }),
        field('commitment.minUpHours', text('Minimum time on', '最小运行时间'), 'h'),
        field('commitment.minDownHours', text('Minimum time off', '最小停机时间'), 'h'),
        field('commitment.startupCost', text('Start-up cost', '启动费用'), '¤'),
        field('commitment.shutdownCost', text('Shutdown cost', '停机费用'), '¤'),
      ],
    },
    {
      title: text('Doubly fed induction generator', '双馈感应发电机'),
      optional: { path: ['dfig'], starter: {}, isFor: ({ kind }) => kind === 'wind' },
      fields: [
        field('dfig.statorVoltageV', text('Stator phase voltage', '定子相电压'), 'V'),
        field('dfig.maxRotorCurrentA', text('Largest rotor current', '最大转子电流'), 'A'),
        field('dfig.statorReactanceOhm', text('Stator reactance', '定子电抗'), 'Ω'),
        field('dfig.magnetisingReactanceOhm', text('Magnetising reactance', '励磁电抗'), 'Ω'),
      ],
    },
  ],
  idPrefix: 'G',
  defaults: { kind: 'pv', minPowerFactor: 0.95, costPerKwh: 0, subsidyPerKwh: 0 },
};
