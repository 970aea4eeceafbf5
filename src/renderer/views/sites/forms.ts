import type { label } from '../../locales/siteFields.ts';
import { listAt, readAt, type Item, type Path } from './paths.ts';

export type Label = keyof typeof label.pairs;

export interface Field {
  path: Path;
  label: Label;
  /** `¤` stands for the site's currency. A field in `%` is stored as a fraction. */
  unit?: string;
  /** A number, if left out. */
  type?: 'text' | 'time' | 'checkbox' | 'timeZone';
  kinds?: ('pv' | 'wind' | 'dispatchable' | 'svc' | 'capacitor')[];
  hint?: Label;
  whenEmpty?: Label;
  /** Also a column of the list. */
  isListed?: boolean;
  /** A field that holds a value is always shown. */
  isFor?: (item: Item) => boolean;
}

export interface Group {
  title?: Label;
  fields: Field[];
  /** Makes the group a part that a checkbox adds or removes. */
  optional?: { path: Path; starter: Item; isFor?: (item: Item) => boolean };
}

export interface List {
  title: Label;
  add: Label;
  path: Path;
  groups: Group[];
  /** What only the user can know is left empty, so that it is asked for. */
  newItem: (site: Item) => Item;
}

const field = (dotted: string, label: Label, unit?: string, more?: Partial<Field>): Field => ({
  path: dotted.split('.').map((key) => (/^\d$/.test(key) ? Number(key) : key)),
  label,
  unit,
  ...more,
});
const listed = (dotted: string, label: Label, unit?: string, more?: Partial<Field>): Field =>
  field(dotted, label, unit, { ...more, isListed: true });
const TEXT = { type: 'text' } as const;
const NO_LIMIT = { whenEmpty: 'noLimit' } as const;
const IMPORTED_ONLY = { isFor: () => false };
const PER_KWH = '¤/kWh';

export const SETTINGS: Group[] = [
  {
    title: 'general',
    fields: [
      field('name', 'name', '', TEXT),
      field('timeZone', 'timeZone', '', { type: 'timeZone' }),
      field('currency', 'currency', '', TEXT),
      field('voltageLimitsPu.0', 'minVoltage', 'pu'),
      field('voltageLimitsPu.1', 'maxVoltage', 'pu'),
      field('voltageWeightKwPerPu', 'voltageWeight', 'kW/pu', { hint: 'voltageWeightHint' }),
    ],
  },
  {
    title: 'grid',
    fields: [
      field('network.source', 'source'),
      field('grid.voltagePu', 'sourceVoltage', 'pu'),
      field('network.sourceAngleDeg', 'angle', '°', IMPORTED_ONLY),
      field('grid.maxImportKw', 'maxImport', 'kW'),
      field('grid.maxExportKw', 'maxExport', 'kW'),
      field('grid.exportPrice', 'exportPrice', PER_KWH),
      field('grid.reserveKw', 'reserve', 'kW'),
    ],
  },
  {
    title: 'tapChanger',
    optional: { path: ['grid', 'tapChanger'], starter: { costPerMove: 0 } },
    fields: [
      field('grid.tapChanger.stepPu', 'tapStep', '%'),
      field('grid.tapChanger.min', 'lowestTap'),
      field('grid.tapChanger.max', 'highestTap'),
      field('grid.tapChanger.maxMovesPerDay', 'movesPerDay'),
      field('grid.tapChanger.costPerMove', 'costPerMove', '¤'),
    ],
  },
];

export const TARIFF: List = {
  title: 'tariff',
  add: 'addBand',
  path: ['tariff'],
  groups: [{ fields: [field('from', 'bandStart', '', { type: 'time' }), field('price', 'price', PER_KWH)] }],
  newItem: () => ({}),
};

export const SOURCES: List = {
  title: 'extraSources',
  add: 'addSource',
  path: ['network', 'extraSources'],
  groups: [
    {
      fields: [
        field('bus', 'bus'),
        field('voltagePu', 'voltage', 'pu'),
        field('angleDeg', 'angle', '°', IMPORTED_ONLY),
      ],
    },
  ],
  newItem: () => ({}),
};

export const BUSES: List = {
  title: 'buses',
  add: 'addBus',
  path: ['network', 'buses'],
  groups: [
    {
      fields: [
        listed('id', 'busNumber'),
        listed('name', 'name', '', TEXT),
        listed('kv', 'nominalVoltage', 'kV'),
        field('profile', 'profile', '', { ...TEXT, whenEmpty: 'loadColumn' }),
        listed('loadKw', 'activeLoad', 'kW'),
        listed('loadKvar', 'reactiveLoad', 'kvar'),
        field('generationKw', 'fixedKw', 'kW'),
        field('generationKvar', 'fixedKvar', 'kvar'),
        field('shuntKw', 'shuntKw', 'kW'),
        field('shuntKvar', 'shuntKvar', 'kvar'),
        field('voltageSetPu', 'voltageSet', 'pu', IMPORTED_ONLY),
      ],
    },
  ],
  newItem(site) {
    const buses = listAt(site, BUSES.path);
    const highest = buses.reduce((most, { id }) => Math.max(most, Number(id) || 0), 0);
    return { id: highest + 1, kv: buses.at(-1)?.kv, loadKw: 0, loadKvar: 0 };
  },
};

export const BRANCHES: List = {
  title: 'branches',
  add: 'addBranch',
  path: ['network', 'branches'],
  groups: [
    {
      fields: [
        listed('from', 'from'),
        listed('to', 'to'),
        listed('rOhm', 'resistance', 'Ω', { hint: 'ohmHint' }),
        listed('xOhm', 'reactance', 'Ω'),
        listed('maxKva', 'rating', 'kVA', NO_LIMIT),
        field('name', 'name', '', TEXT),
        field('ratio', 'ratio'),
        field('shiftDeg', 'shift', '°'),
        field('chargingKvar', 'charging', 'kvar'),
        field('noLoadKw', 'noLoadLoss', 'kW'),
        listed('closed', 'closed', '', { type: 'checkbox' }),
      ],
    },
  ],
  /** Offers to feed the first bus that has no branch, from the one before it. */
  newItem(site) {
    const ids = listAt(site, BUSES.path).map(({ id }) => id);
    const ends = new Set(listAt(site, BRANCHES.path).flatMap(({ from, to }) => [from, to]));
    const loose = ids.findIndex((id) => !ends.has(id) && id !== readAt(site, ['network', 'source']));
    return { from: ids[loose - 1], to: ids[loose], closed: true };
  },
};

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

/** Those with a tab of their own. */
export const LISTS = [BUSES, BRANCHES, ...DEVICES];

export const fieldsOf = (groups: Group[]): Field[] => groups.flatMap(({ fields }) => fields);

export const blankSite = (timeZone: string, currency: string): Item => ({
  format: 1,
  timeZone,
  currency,
  voltageLimitsPu: [0.95, 1.05],
  voltageWeightKwPerPu: 0,
  tariff: [{ from: '00:00' }],
  grid: { maxExportKw: 0, voltagePu: 1, exportPrice: 0, reserveKw: 0 },
  network: {
    source: 1,
    buses: [1, 2].map((id) => ({ id, kv: 10, loadKw: 0, loadKvar: 0 })),
    branches: [{ from: 1, to: 2, closed: true }],
  },
});
