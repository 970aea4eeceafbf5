import { text } from '../../common/text.ts';
import { field, listed, NO_LIMIT, type DeviceForm, type Item } from '../../site/form.ts';

const OF_BANK = { isFor: ({ kind }: Item) => kind === 'capacitor' };

export const compensatorForm: DeviceForm = {
  title: text('Compensators', '无功补偿'),
  add: text('Add a compensator', '添加无功补偿装置'),
  groups: [
    {
      fields: [
        listed('kind', text('Kind', '类型'), '', { kinds: ['svc', 'capacitor'] }),
        listed('minKvar', text('Least output', '最小无功'), 'kvar'),
        listed('maxKvar', text('Most output', '最大无功'), 'kvar'),
        field('stepKvar', text('Step', '每组容量'), 'kvar', OF_BANK),
        field('maxSwitchesPerDay', text('Most switches a day', '每日最多投切次数'), '', {
          ...OF_BANK,
          ...NO_LIMIT,
          hint: text('A switch is any change of setting.', '投入容量每改变一次，计为一次投切。'),
        }),
        field('costPerSwitch', text('Cost of a switch', '每次投切费用'), '¤', {
          ...OF_BANK,
          whenEmpty: text('None', '无'),
        }),
      ],
    },
  ],
  idPrefix: 'VAR',
  defaults: { kind: 'svc', minKvar: 0 },
};
