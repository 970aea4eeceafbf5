import { describe, expect, test } from 'vitest';
import { MINUTE_MS } from '../../../src/engine/common/time.ts';
import { problemAsFound } from '../../../src/engine/network/asFound.ts';
import { ordersOf } from '../../../src/engine/realtime/orders.ts';
import { findingOf } from '../../../src/engine/watch/finding.ts';
import { EMPTY_MEMORY, withDeliveries, withKnownCharge } from '../../../src/engine/watch/memory.ts';
import { readingsAt } from '../../../src/engine/watch/moment.ts';
import { observe } from '../../../src/engine/watch/observation.ts';
import { presentAlarms } from '../../../src/engine/watch/presentAlarms.ts';
import { readingsOf } from '../../support/meters.ts';
import { BATTERY, hour, hoursOf, solve, TAP_CHANGER, TURBINE, twoBuses } from '../../support/problems.ts';

const PV = { id: 'PV', bus: 2, kind: 'pv', ratedKw: 400, ratedKva: 500 };
const plainSite = twoBuses({
  grid: { tapChanger: TAP_CHANGER },
  load: { loadKw: 1800, loadKvar: 600 },
  generators: [PV, { ...PV, id: 'PV2' }, TURBINE],
  storage: [BATTERY],
  flexibleLoads: [{ id: 'F', bus: 2, maxKw: 100, compensationPerKwh: 1 }],
  compensators: [
    { id: 'SVC', bus: 2, kind: 'svc', maxKvar: 600 },
    { id: 'CB', bus: 2, kind: 'capacitor', maxKvar: 450, stepKvar: 150 },
  ],
});
const IDLE = { kw: 0, kvar: 0 };
const FREE = { ...IDLE, isUncapped: true };
const RESTING = { PV: FREE, PV2: FREE, GT: { ...IDLE, on: false }, ESS: IDLE, F: IDLE, SVC: IDLE, CB: IDLE };

/** A watch that is polled once a minute. */
function watching(site = plainSite) {
  let [memory, moment, timeMs] = [EMPTY_MEMORY, undefined, hour(0)];
  return {
    pass(minutes: number, orders, values, { source = 'modbus', earlier = orders } = {}) {
      const complete = ({ tap = 0, ...devices }) => ({ tap, devices: { ...RESTING, ...devices } });
      for (let minute = 0; minute < minutes; minute++) {
        timeMs += MINUTE_MS;
        const readings = readingsOf(site, typeof values === 'function' ? values(minute) : values);
        const read = readingsAt(
          readings.map((one) => ({ ...one, timeMs, spanMs: 0, source, quality: 'good' })),
          timeMs,
        );
        const recentOrders = [earlier, orders].map(complete);
        moment = {
          site,
          timeMs,
          ...read,
          recentOrders,
          orders: complete(orders),
          state: {},
          forecast: { load: 1, pv: 0.5 },
          pricePerKwh: 0.3,
          accuracy: {},
        };
        memory = withDeliveries(memory, moment);
      }
      return this;
    },
    alarms: () =>
      presentAlarms(memory, moment, observe(memory, moment), [])
        .filter(({ kind }) => kind === 'device')
        .map(({ message }) => message.en),
    derived: () => observe(memory, moment).derived,
    soc: () => withKnownCharge(memory, {}).soc?.ESS,
    /** The first period of a plan for the feeder as found, and the orders that it gives. */
    async planned(changes = {}) {
      const found = findingOf(memory, moment, observe(memory, moment));
      const { periods } = await solve(
        problemAsFound(
          { ...hoursOf(site, [0.9, 0.1, 0.9], { load: [1, 1, 1], pv: [0.5, 0.5, 0.5] }), ...changes },
          found,
        ),
      );
      return { periods, period: periods[0], orders: ordersOf(site, periods[0], 'rolling') };
    },
  };
}

describe('no alarm is raised for', () => {
  test.each([
    ['a device within its tolerance', { SVC: { kw: 0, kvar: 400 } }, { 'kvar:SVC': 385 }],
    ['a bank at a low voltage', { CB: { kw: 0, kvar: 450 } }, { 'kvar:CB': 450 * 0.93 ** 2 }],
    ['a cloud over both plants', {}, { 'kw:PV': 12, 'kw:PV2': 15 }],
    ['a plant below its cap', { PV: { kw: 300, kvar: 0 } }, { 'kw:PV': 100 }],
    ['a battery that has run empty', { ESS: { kw: 100, kvar: 0 } }, { 'kw:ESS': 0, 'soc:ESS': 0.11 }],
    ['the charge of an idle battery', {}, { 'kw:ESS': 0.4, 'soc:ESS': 0.5 }],
    [
      'a unit that ramps as fast as it can',
      { GT: { kw: 400, kvar: 0, on: true } },
      (minute) => ({ 'kw:GT': 150 + (100 * minute) / 60 }),
    ],
  ])('%s', (_, orders, values) => {
    expect(watching().pass(120, orders, values).alarms()).toEqual([]);
  });

  test('one stray poll, or an order that has only just changed', () => {
    const orders = { SVC: { kw: 0, kvar: 400 } };
    expect(
      watching()
        .pass(9, orders, (minute) => ({ 'kvar:SVC': minute % 4 ? 400 : 0 }))
        .alarms(),
    ).toEqual([]);
    expect(watching().pass(4, orders, { 'kvar:SVC': 0 }, { earlier: {} }).alarms()).toEqual([]);
  });
});

test.each([
  ['SVC', { kw: 0, kvar: 400 }, { 'kvar:SVC': 0.5 }],
  ['CB', { kw: 0, kvar: 300 }, { 'kvar:CB': 0 }],
  ['ESS', { kw: -80, kvar: 0 }, { 'kw:ESS': 0, 'soc:ESS': 0.5 }],
  ['F', { kw: 60, kvar: 0 }, { 'kw:F': 0 }],
  ['PV', FREE, { 'kw:PV': -1, 'kw:PV2': 220 }],
])('%s trips, is planned around, and is taken back when it answers its trial order', async (id, order, values) => {
  const watch = watching().pass(3, { [id]: order }, values);
  expect(watch.alarms()).toEqual([expect.stringContaining(`${id} has tripped`)]);
  const { period, orders } = await watch.planned();
  expect(period.devices[id]).toMatchObject({ kw: 0, kvar: 0, reason: { en: expect.stringContaining('tripped') } });
  const trial = orders.devices[id];
  expect(trial.isUncapped).toBeUndefined();
  expect(Math.hypot(trial.kw, trial.kvar)).toBeLessThanOrEqual(150);

  expect(watch.pass(30, { [id]: trial }, values).alarms()).toHaveLength(1);
  expect(
    watch.pass(3, { [id]: trial }, { ...values, [`kw:${id}`]: trial.kw, [`kvar:${id}`]: trial.kvar }).alarms(),
  ).toEqual([]);
});

test('only taking a tripped device out ends its trial order', async () => {
  const watch = watching().pass(3, { SVC: { kw: 0, kvar: 400 } }, { 'kvar:SVC': 0 });
  const orderWith = async (pin) =>
    (await watch.planned({ pins: [{ device: 'SVC', fromMs: hour(0), toMs: hour(3), ...pin }] })).orders.devices.SVC;
  expect((await orderWith({ kvar: 300 })).kvar).toBeGreaterThan(0);
  expect((await orderWith({ out: true })).kvar).toBe(0);
});

test('a unit that has tripped is not started again, and is back when it reports that it runs', async () => {
  const watch = watching()
    .pass(3, { GT: { kw: 300, kvar: 0, on: true } }, { 'on:GT': 0 })
    .pass(120, { GT: { kw: 300, kvar: 0, on: true } }, { 'on:GT': 0 });
  expect(watch.alarms()).toEqual([expect.stringContaining('GT has tripped')]);
  expect((await watch.planned()).orders.devices.GT).toEqual({ kw: 0, kvar: 0, on: false });
  expect(watch.pass(3, {}, { 'on:GT': 1 }).alarms()).toEqual([]);
});

test('a unit that reports that it has stopped is not taken to be ramping', () => {
  const running = { GT: { kw: 300, kvar: 0, on: true } };
  const watch = watching().pass(2, running, { 'kw:GT': 300 }).pass(3, running, { 'kw:GT': 0 });
  expect(watch.alarms()).toEqual([expect.stringContaining('GT has tripped')]);
});

describe('a deaf device', () => {
  test('is counted at what it gives, and is not taken back by an order that happens to match', async () => {
    const watch = watching().pass(3, { ESS: { kw: -80, kvar: 0 } }, { 'kw:ESS': 60 });
    expect(watch.alarms()).toEqual(['ESS does not follow its order: it gives 60 kW, and was told to draw 80 kW.']);
    const { period, orders } = await watch.planned();
    expect(period.devices.ESS.kw).toBe(60);
    expect(watch.pass(9, { ESS: { kw: 60, kvar: 0 } }, { 'kw:ESS': 60 }).alarms()).toHaveLength(1);
    expect(watch.pass(3, orders.devices, { 'kw:ESS': orders.devices.ESS.kw }).alarms()).toEqual([]);
  });

  test('gives that only while its charge lasts, and is not taken back for falling silent', async () => {
    const watch = watching().pass(3, { ESS: { kw: -80, kvar: 0 } }, { 'kw:ESS': 90 });
    const { periods } = await watch.planned();
    expect(periods[0].devices.ESS.kw).toBe(90);
    expect(periods[2].devices.ESS.kw).toBeCloseTo(0, 3);
    expect(watch.pass(9, { ESS: { kw: 70, kvar: 0 } }, { 'kw:ESS': 0, 'soc:ESS': 0.1 }).alarms()).toHaveLength(1);
  });

  test('that cannot reach its order goes on being ordered to give what it can', async () => {
    const watch = watching().pass(3, { SVC: { kw: 0, kvar: 600 } }, { 'kvar:SVC': 300 });
    const { SVC } = (await watch.planned()).orders.devices;
    expect(SVC.kvar).toBeGreaterThan(300);
    expect(watch.pass(9, { SVC }, { 'kvar:SVC': 300 }).alarms()).toHaveLength(1);
  });

  test('in Q alone still gives its P', async () => {
    const watch = watching().pass(3, { PV: { ...FREE, kvar: 200 } }, { 'kw:PV': 200, 'kvar:PV': 0 });
    expect(watch.alarms()).toEqual(['PV does not follow its order: it gives 0 kvar, and was told to give 200 kvar.']);
    const { period, orders } = await watch.planned();
    expect(period.devices.PV).toMatchObject({ kw: 200, kvar: 0 });
    expect(orders.devices.PV.isUncapped).toBe(true);
  });

  test('that ignores its cap is planned at all that the weather offers', async () => {
    const watch = watching().pass(3, { PV: { kw: 50, kvar: 0 } }, { 'kw:PV': 200 });
    expect(watch.alarms()).toEqual([expect.stringContaining('PV does not follow')]);
    expect((await watch.planned()).period.devices.PV.kw).toBe(200);
  });

  test('is believed at once from a typed value', () => {
    expect(
      watching()
        .pass(1, { SVC: { kw: 0, kvar: 400 } }, { 'kvar:SVC': 100 }, { source: 'typed' })
        .alarms(),
    ).toHaveLength(1);
  });
});

test('a stuck tap changer is left where it is, until it moves', async () => {
  const watch = watching().pass(3, { tap: 2 }, { tap: -1 });
  expect(watch.alarms()).toEqual([expect.stringContaining('it is at -1, and was told 2')]);
  expect(await watch.planned()).toMatchObject({ period: { tap: -1 }, orders: { tap: 0 } });
  expect(watch.pass(1, { tap: 0 }, { tap: 0 }).alarms()).toEqual([]);
});

test("a stuck tap's trial goes to the side on which the voltages have room", async () => {
  const watch = watching().pass(3, { tap: 2 }, { tap: 1, 'voltage:1': 1.045 });
  expect((await watch.planned()).orders.tap).toBe(0);
});

describe('a frozen state of charge', () => {
  const discharging = { ESS: { kw: 80, kvar: 0 } };

  test('is reckoned from the metered power, until it moves again', () => {
    const watch = watching().pass(31, discharging, { 'soc:ESS': 0.6, 'kw:ESS': 80 });
    expect(watch.alarms()).toEqual([expect.stringContaining('ESS is frozen at 60%')]);
    expect(watch.soc()).toBeCloseTo(0.6 - 80 / 0.8 / 2 / 400, 9);
    expect(watch.pass(1, discharging, { 'soc:ESS': 0.47, 'kw:ESS': 80 }).alarms()).toEqual([]);
  });

  test('takes the battery out where its power is not metered', async () => {
    const watch = watching().pass(31, discharging, { 'soc:ESS': 0.6 });
    expect((await watch.planned()).period.devices.ESS).toMatchObject({ kw: 0, trial: { kw: 13 } });
  });

  test('is not one that moves in whole percent', () => {
    const values = (minute: number) => ({ 'soc:ESS': Math.round(60 - (minute * 100) / 240) / 100, 'kw:ESS': 80 });
    expect(watching().pass(90, discharging, values).alarms()).toEqual([]);
  });
});

describe('by their data sheets', () => {
  const limited = {
    ...plainSite,
    generators: plainSite.generators.map((unit) => ({ ...unit, minPowerFactor: 0.8 })),
    storage: [{ ...BATTERY, selfDischargePerHour: 0.1 }],
  };

  test('an idle battery whose reading stands still is not frozen', () => {
    const watch = watching(limited).pass(60, {}, { 'soc:ESS': 0.6, 'kw:ESS': 0 });
    expect([watch.alarms(), watch.soc()]).toEqual([[], undefined]);
  });

  test('a clouded inverter owes only the Q that its P allows', () => {
    const orders = { PV: { ...FREE, kvar: 250 } };
    const alarmsAt = (values: object) => watching(limited).pass(3, orders, values).alarms();
    expect(alarmsAt({ 'kw:PV': 100, 'kvar:PV': 75 })).toEqual([]);
    expect(alarmsAt({ 'kvar:PV': 75 })).toEqual([]);
    expect(alarmsAt({ 'kw:PV': 380, 'kvar:PV': 75 })).toHaveLength(1);
  });

  test('so does a unit that is still ramping up', () => {
    const orders = { GT: { kw: 400, kvar: 280, on: true } };
    expect(watching(limited).pass(3, orders, { 'kw:GT': 160, 'kvar:GT': 120 }).alarms()).toEqual([]);
  });
});

describe('what the weather offers', () => {
  const capped = { kw: 100, kvar: 0 };

  test('is told by the plants that run free', () => {
    expect(watching().pass(1, { PV: capped }, { 'kw:PV': 100, 'kw:PV2': 320 }).derived().pv).toBeCloseTo(0.8, 3);
  });

  test('is not told by plants at their caps', () => {
    expect(
      watching().pass(1, { PV: capped, PV2: capped }, { 'kw:PV': 100, 'kw:PV2': 99 }).derived(),
    ).not.toHaveProperty('pv');
  });
});

test('the load is told before shedding', () => {
  const values = { gridKw: 1000, 'kw:PV': 200, 'kw:PV2': 200, 'kw:F': 40, 'kw:GT': 0, 'kw:ESS': 0 };
  expect(
    watching()
      .pass(1, { F: { kw: 40, kvar: 0 } }, values)
      .derived().load,
  ).toBeCloseTo(1440 / 1800, 2);
});

describe('a shiftable load', () => {
  const windows = [{ from: '00:00', to: '02:00', energyKwh: 150 }];
  const site = twoBuses({ shiftableLoads: [{ id: 'SL', bus: 2, maxKw: 100, windows }] });
  const told = (kw: number) => ({ SL: { kw, kvar: 0 } });
  async function plannedAndOrdered(watch: ReturnType<typeof watching>, changes = {}) {
    const { periods } = await watch.planned(changes);
    return [periods, periods.map((period) => ordersOf(site, period, 'rolling'))].map((some) =>
      some.map(({ devices }) => Math.round(devices.SL.kw) + 0),
    );
  }

  test('that draws less than it is told is limited, and is tried only where it gives its all', async () => {
    const watch = watching(site).pass(10, told(-100), { 'kw:SL': -80 });
    expect(await plannedAndOrdered(watch, hoursOf(site, [0.1, 0.9, 0.9]))).toEqual([
      [-80, -70, 0],
      [-93, -70, 0],
    ]);
    expect(watch.pass(10, told(0), { 'kw:SL': 0 }).pass(10, told(-40), { 'kw:SL': -40 }).alarms()).toHaveLength(1);
    expect(watch.pass(10, told(-93), { 'kw:SL': -93 }).alarms()).toEqual([]);
  });

  test('that draws on when told to stop is deaf, and is ordered no more than is due', async () => {
    const watch = watching(site).pass(10, told(-100), { 'kw:SL': -80 }).pass(10, told(0), { 'kw:SL': -100 });
    expect(await plannedAndOrdered(watch)).toEqual([
      [-100, -100, -100],
      [-87, -50, 0],
    ]);
  });

  test('that has tripped gets no trial outside its window', async () => {
    expect(await plannedAndOrdered(watching(site).pass(10, told(-100), { 'kw:SL': 0 }))).toEqual([
      [0, 0, 0],
      [-13, -13, 0],
    ]);
  });
});
