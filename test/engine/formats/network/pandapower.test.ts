import { expect, test } from 'vitest';
import { siteAround } from '../../../../src/engine/formats/site/siteAround.ts';
import { importNetwork, pandapowerOf } from '../../../support/networks.ts';
import { refusalOf } from '../../../support/refusal.ts';

const CABLE = {
  from_bus: 0,
  to_bus: 1,
  length_km: 4,
  r_ohm_per_km: 0.2,
  x_ohm_per_km: 0.1,
  c_nf_per_km: 250,
  max_i_ka: 0.3,
};
const TRAFO = { hv_bus: 0, lv_bus: 1, sn_mva: 1, vn_hv_kv: 20, vn_lv_kv: 0.42, vk_percent: 5, vkr_percent: 3 };
const busesAt = (...kv: number[]) => kv.map((vn_kv) => ({ vn_kv }));

const read = (tables: Parameters<typeof pandapowerOf>[0]) =>
  importNetwork({
    'net.json': pandapowerOf({ bus: busesAt(20, 20), ext_grid: [{ bus: 0, vm_pu: 1 }], line: [CABLE], ...tables }),
  });

test('a line has its length, its parallel circuits and its charging', async () => {
  const { network } = await read({ line: [{ ...CABLE, parallel: 2, df: 0.5 }] });
  const [branch] = network.branches;
  expect(branch).toMatchObject({ rOhm: 0.4, xOhm: 0.2 });
  expect(branch.maxKva).toBeCloseTo(Math.sqrt(3) * 20 * 300, 6);
  expect(branch.chargingKvar).toBeCloseTo((2 * Math.PI * 50 * 2e-6 * 20e3 ** 2) / 1000, 6);
});

test('loads, generation and shunts add up by bus with their signs', async () => {
  const { network, said } = await read({
    load: [
      { bus: 1, p_mw: 1, q_mvar: 0.5, scaling: 0.6, const_z_percent: 30 },
      { bus: 1, p_mw: 9, in_service: false },
    ],
    motor: [{ bus: 1, pn_mech_mw: 0.09, efficiency_percent: 90, cos_phi: 0.8 }],
    sgen: [{ bus: 1, p_mw: 0.4, q_mvar: -0.1 }],
    storage: [{ bus: 1, p_mw: 0.15 }],
    shunt: [{ bus: 1, p_mw: 0, q_mvar: -0.1, step: 2, vn_kv: 10 }],
    dcline: [{ from_bus: 0, to_bus: 1 }],
    svc: [],
  });
  expect(network.buses[1]).toEqual({
    id: 1,
    kv: 20,
    loadKw: 700,
    loadKvar: 375,
    generationKw: 250,
    generationKvar: -100,
    shuntKvar: 800,
  });
  for (const words of [/out of service: load 1/, /constant power: load 0/, /does not model: dcline\./])
    expect(said).toMatch(words);
});

test.each([
  [{}, 1.05],
  [{ tap_side: 'hv' }, 1.05 / 1.05],
  [{ tap_side: 'lv' }, 1.05 * 1.05],
  [{ tap_side: 'hv', tap_changer_type: null }, 1.05],
  [{ tap_side: 'hv', tap_changer_type: 'Ideal' }, 1.05],
])('an unloaded transformer with %o gives its ratio', async (tap, voltagePu) => {
  const trafo = { ...TRAFO, tap_pos: 3, tap_neutral: 1, tap_step_percent: 2.5, ...tap };
  const { flow } = await read({ bus: busesAt(20, 0.4), line: [], trafo: [trafo] });
  expect(flow().buses[1].voltagePu).toBeCloseTo(voltagePu, 9);
});

test("a transformer's losses are its iron loss and its copper loss", async () => {
  const lossKw = async (more: object, load: Record<string, number>[]) =>
    (await read({ bus: busesAt(20, 0.42), line: [], trafo: [{ ...TRAFO, ...more }], load })).flow();
  expect((await lossKw({ pfe_kw: 2, i0_percent: 0.3 }, [])).lossKw).toBeCloseTo(2, 2);
  const loaded = await lossKw({}, [{ bus: 1, p_mw: 1 }]);
  expect(loaded.lossKw).toBeCloseTo(30 / loaded.buses[1].voltagePu ** 2, 6);
});

test('a three-winding transformer has its short-circuit voltage between each pair of windings', async () => {
  const trafo3w = {
    ...{ hv_bus: 0, mv_bus: 1, lv_bus: 2, vn_hv_kv: 110, vn_mv_kv: 20, vn_lv_kv: 10 },
    ...{ sn_hv_mva: 40, sn_mv_mva: 20, sn_lv_mva: 10, vk_hv_percent: 10, vk_mv_percent: 6, vk_lv_percent: 8 },
    ...{ vkr_hv_percent: 0, vkr_mv_percent: 0, vkr_lv_percent: 0 },
  };
  const { network } = await read({ bus: busesAt(110, 20, 10), line: [], trafo3w: [trafo3w] });
  const [high, medium, low] = network.branches.map(({ xOhm }) => xOhm / 110 ** 2);
  expect(high + medium).toBeCloseTo(0.1 / 20, 10);
  expect(medium + low).toBeCloseTo(0.06 / 10, 10);
  expect(low + high).toBeCloseTo(0.08 / 10, 10);
});

test('a cable that is open at one end draws what it would with a bus of its own there', async () => {
  const spur = { ...CABLE, from_bus: 1, length_km: 30 };
  const open = await read({
    line: [CABLE, { ...spur, to_bus: 0 }],
    switch: [{ bus: 0, element: 1, et: 'l', closed: false }],
  });
  const dangling = await read({ bus: busesAt(20, 20, 20), line: [CABLE, { ...spur, to_bus: 2 }] });
  expect(open.network.branches[1].closed).toBe(false);
  expect(open.flow().gridKvar).toBeCloseTo(dangling.flow().gridKvar, 6);
  expect(open.flow().gridKw).toBeCloseTo(dangling.flow().gridKw, 6);
});

test('a ring busbar stays radial, and what nothing feeds is left out by name', async () => {
  const ring = [
    [1, 2],
    [2, 3],
    [3, 1],
    [3, 4],
  ].map(([bus, element]) => ({ bus, element, et: 'b', closed: element < 4 }));
  const { network, said } = await read({
    bus: [...busesAt(20, 20, 20, 20, 20), { vn_kv: 20, in_service: false }],
    switch: ring,
  });
  expect(network.buses.map(({ id }) => id)).toEqual([0, 1, 2, 3]);
  expect(network.branches.filter(({ closed }) => closed)).toHaveLength(3);
  for (const words of [/no source feeds.*: 4\./, /Buses out of service.*: 5\./, /ring of switches.*3-1/])
    expect(said).toMatch(words);
});

test('PV and wind plants become devices on request, and are then no longer fixed', async () => {
  const sgen = ['PV', 'WP', 'CHP'].map((type) => ({ bus: 1, p_mw: 0.4, scaling: 0.5, type }));
  const basics = { name: 'Feeder', timeZone: 'UTC', currency: 'EUR' };
  const imported = await read({ sgen });
  expect(siteAround(imported, basics).site).toMatchObject({
    generators: [],
    network: { buses: [{}, { generationKw: 600 }] },
  });
  expect(siteAround(imported, { ...basics, withRenewables: true }).site).toMatchObject({
    generators: [
      { kind: 'pv', bus: 1, ratedKw: 400 },
      { kind: 'wind', bus: 1, ratedKw: 400 },
    ],
    network: { buses: [{}, { generationKw: 200 }] },
  });
});

test("takes Python's NaN and Infinity", async () => {
  const saved = pandapowerOf({ bus: busesAt(20, 20), ext_grid: [{ bus: 0, vm_pu: 1 }], line: [CABLE] });
  const { network } = await importNetwork({
    'net.json': saved.replace('"f_hz"', '"a": NaN, "b": [-Infinity, NaN], "f_hz"'),
  });
  expect(network.branches).toHaveLength(1);
});

test.each<[Parameters<typeof read>[0], RegExp]>([
  [{ ext_grid: [] }, /net.json, ext_grid: No external grid/],
  [{ load: [{ index: 7, bus: 5, p_mw: 1 }] }, /load 7: Its bus, 5, is an unknown bus/],
  [{ load: [{ bus: 1, p_kw: 1 }] }, /pandapower 1/],
  [{ line: [{ ...CABLE, length_km: null }] }, /line 0: length_km is missing/],
  [{ trafo: [{ ...TRAFO, vkr_percent: 6 }] }, /trafo 0: vkr_percent is above/],
])('refuses %j', async (tables, words) => expect((await refusalOf(() => read(tables))).message).toMatch(words));
