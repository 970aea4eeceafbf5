import { DEVICES } from './deviceForms.ts';
import { field, listed, NO_LIMIT, PER_KWH, TEXT, type Group, type List } from './fields.ts';
import { listAt, readAt, type Item } from './paths.ts';

const IMPORTED_ONLY = { isFor: () => false };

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
  groups: [{ fields: [field('from', 'bandStart', 'HH:MM', TEXT), field('price', 'price', PER_KWH)] }],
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

/** Those with a tab of their own. */
export const LISTS = [BUSES, BRANCHES, ...DEVICES];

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
