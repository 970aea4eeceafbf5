import { field, listed, NO_LIMIT, PER_KWH, TEXT, type List } from './fields.ts';
import { listAt, type Item } from './paths.ts';

function newId(site: Item, prefix: string): string {
  const taken = new Set(DEVICES.flatMap(({ path }) => listAt(site, path).map(({ id }) => id)));
  let number = 1;
  while (taken.has(prefix + number)) number++;
  return prefix + number;
}

const DEVICE = [listed('id', 'id', '', TEXT), listed('bus', 'bus')];

const GENERATORS: List = {
  title: 'generators',
  add: 'addGenerator',
  path: ['generators'],
  groups: [
    {
      fields: [
        ...DEVICE,
        listed('kind', 'kind', '', { kinds: ['pv', 'wind', 'dispatchable'] }),
        field('profile', 'profile', '', { ...TEXT, whenEmpty: 'kindColumn' }),
        listed('ratedKw', 'ratedKw', 'kW'),
        field('ratedKva', 'ratedKva', 'kVA', { whenEmpty: 'asRatedPower', isFor: ({ dfig }) => !dfig }),
        listed('costPerKwh', 'runningCost', PER_KWH),
        field('subsidyPerKwh', 'subsidy', PER_KWH),
        field('rampUpKwPerHour', 'rampUp', 'kW/h', NO_LIMIT),
        field('rampDownKwPerHour', 'rampDown', 'kW/h', NO_LIMIT),
      ],
    },
    {
      title: 'commitment',
      optional: { path: ['commitment'], starter: { initiallyOn: false } },
      fields: [
        field('commitment.minKw', 'minKw', 'kW'),
        field('commitment.initiallyOn', 'initiallyOn', '', { type: 'checkbox' }),
        field('commitment.minUpHours', 'minUp', 'h'),
        field('commitment.minDownHours', 'minDown', 'h'),
        field('commitment.startupCost', 'startupCost', '¤'),
        field('commitment.shutdownCost', 'shutdownCost', '¤'),
      ],
    },
    {
      title: 'dfig',
      optional: { path: ['dfig'], starter: {}, isFor: ({ kind }) => kind === 'wind' },
      fields: [
        field('dfig.statorVoltageV', 'statorVoltage', 'V'),
        field('dfig.maxRotorCurrentA', 'rotorCurrent', 'A'),
        field('dfig.statorReactanceOhm', 'statorReactance', 'Ω'),
        field('dfig.magnetisingReactanceOhm', 'magnetisingReactance', 'Ω'),
      ],
    },
  ],
  newItem: (site) => ({ id: newId(site, 'G'), kind: 'pv', costPerKwh: 0, subsidyPerKwh: 0 }),
};

const STORAGE: List = {
  title: 'storage',
  add: 'addBattery',
  path: ['storage'],
  groups: [
    {
      fields: [
        ...DEVICE,
        listed('energyKwh', 'energy', 'kWh'),
        listed('powerKw', 'ratedKw', 'kW'),
        field('ratedKva', 'ratedKva', 'kVA', { whenEmpty: 'noReactivePower' }),
        field('costPerKwh', 'wear', PER_KWH),
        field('socMin', 'socMin', '%'),
        field('socMax', 'socMax', '%'),
        field('socStart', 'socStart', '%'),
        field('socEnd', 'socEnd', '%', { whenEmpty: 'asAtStart' }),
        field('chargeEfficiency', 'chargeEfficiency', '%'),
        field('dischargeEfficiency', 'dischargeEfficiency', '%'),
      ],
    },
  ],
  newItem: (site) => ({
    id: newId(site, 'ESS'),
    ...{ socMin: 0.1, socMax: 0.9, socStart: 0.5, chargeEfficiency: 0.95, dischargeEfficiency: 0.95, costPerKwh: 0 },
  }),
};

const FLEXIBLE_LOADS: List = {
  title: 'flexibleLoads',
  add: 'addFlexibleLoad',
  path: ['flexibleLoads'],
  groups: [
    { fields: [...DEVICE, listed('maxKw', 'maxShed', 'kW'), listed('compensationPerKwh', 'compensation', PER_KWH)] },
  ],
  newItem: (site) => ({ id: newId(site, 'FL') }),
};

const COMPENSATORS: List = {
  title: 'compensators',
  add: 'addCompensator',
  path: ['compensators'],
  groups: [
    {
      fields: [
        ...DEVICE,
        listed('kind', 'kind', '', { kinds: ['svc', 'capacitor'] }),
        listed('minKvar', 'minKvar', 'kvar'),
        listed('maxKvar', 'maxKvar', 'kvar'),
        field('stepKvar', 'stepKvar', 'kvar', { isFor: ({ kind }) => kind === 'capacitor' }),
      ],
    },
  ],
  newItem: (site) => ({ id: newId(site, 'VAR'), kind: 'svc', minKvar: 0 }),
};

export const DEVICES = [GENERATORS, STORAGE, FLEXIBLE_LOADS, COMPENSATORS];
