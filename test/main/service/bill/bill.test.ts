import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { HOUR_MS, QUARTER_HOUR_MS } from '../../../../src/engine/common/time.ts';
import { CancelledError } from '../../../../src/engine/dispatch/solver.ts';
import { cautionsOf } from '../../../../src/engine/history/bill/words.ts';
import { syntheticProfiles } from '../../../../src/engine/series/synthetic.ts';
import type { EstimatedQuarter } from '../../../../src/engine/watch/quarter.ts';
import { productDir } from '../../../../src/main/paths.ts';
import { saveProfiles } from '../../../../src/main/service/series/profiles.ts';
import { databasePath } from '../../../../src/main/store/database.ts';
import { saveEstimatedQuarter } from '../../../../src/main/store/estimates.ts';
import { addMeasurements } from '../../../../src/main/store/measurements.ts';
import { arbitrage, DAILY_SAVING, openBilled } from '../../../support/bill.ts';
import { reading } from '../../../support/measurementStore.ts';
import { BATTERY, TURBINE, twoBuses } from '../../../support/problems.ts';
import { DAY, faultCode, openDesk, openTestService } from '../../../support/service.ts';
import { tempFolder } from '../../../support/tempFolder.ts';

const LATER = '2026-12-01T00:00:00Z';
const PV = { id: 'PV', bus: 2, kind: 'pv', ratedKw: 1500 };
const near = (value: number, digits = 1) => expect.closeTo(value, digits);

type Billed = Awaited<ReturnType<typeof openBilled>>;

/** Stores estimates for some hours of `DAY`. */
function estimate({ context, siteId }: Billed, [from, to]: number[], given: Partial<EstimatedQuarter>) {
  const usual = { count: 1, lossKw: 0, loadKw: 1000, reserveKw: 0, minVoltagePu: 1, maxVoltagePu: 1, tap: 0 };
  const quarter = { ...usual, gridKw: 1000, devices: {}, levels: {}, levelCounts: {}, ...given };
  for (let t = 4 * from; t < 4 * to; t++)
    saveEstimatedQuarter(context.db, siteId, Date.parse(DAY) + t * QUARTER_HOUR_MS, quarter);
}

/** Stores a day's hourly means of the import, as a file that came late. */
function meter({ context, siteId }: Billed, day: string, kwAt: (hour: number) => number) {
  const late = { quantity: 'gridKw', name: '', spanMs: HOUR_MS, source: 'folder', quality: 'late' } as const;
  const readings = Array.from({ length: 24 }, (_, hour) =>
    reading({ ...late, timeMs: Date.parse(day) + hour * HOUR_MS, value: kwAt(hour) }),
  );
  addMeasurements(context.db, siteId, readings);
}

describe("a battery's arbitrage", () => {
  it('is billed by term, and each hour says what it rests on', async () => {
    const desk = await openBilled(arbitrage());
    await desk.run('2026-06-18');
    await desk.plan('2026-06-19');
    await desk.plan('2026-06-21');
    desk.setTime('2026-06-21T00:10:00Z');
    const { totals, days, hours } = await desk.bill('2026-06-18', '2026-06-22');

    expect(hours).toEqual({ measured: 24, estimated: 0, planned: 24, synthetic: 0, nothing: 24, toCome: 48 });
    expect(days.map(({ saving }) => saving)).toEqual([near(DAILY_SAVING), near(DAILY_SAVING), 0, 0, 0]);
    expect(totals).toMatchObject([
      {
        currency: 'EUR',
        actual: { terms: { purchase: near(2 * 7156), batteryWear: near(12.8) }, boughtKwh: near(2 * 24_072) },
        noDispatch: { cost: near(2 * 7200), boughtKwh: near(48_000), terms: { batteryWear: 0 } },
        energyCredit: near(0),
        brokenHours: 0,
      },
    ]);
  });

  it('counts what is in the battery at the mean price, so that half a day shows no loss', async () => {
    const desk = await openBilled(arbitrage());
    await desk.run(DAY);
    desk.setTime(`${DAY}T12:07:00Z`);
    expect((await desk.bill(DAY)).totals).toMatchObject([
      {
        hours: { measured: 12, toCome: 12 },
        actual: { cost: near(1220), storedKwh: near(160) },
        noDispatch: { cost: near(1200), storedKwh: 0 },
        saving: near(160 * 0.3 - 20),
      },
    ]);
  });

  it('shows no saving for emptying the battery at a flat price', async () => {
    const lossless = { ...BATTERY, chargeEfficiency: 1, dischargeEfficiency: 1, costPerKwh: 0, socEnd: 0.1 };
    const desk = await openBilled(twoBuses({ storage: [lossless] }));
    await desk.run(DAY);
    desk.setTime(LATER);
    const [{ actual, saving }] = (await desk.bill(DAY)).totals;
    expect([actual.cost, saving]).toEqual([near(7200 - 48), near(0)]);
  });

  it.each([
    ['2026-10-25', 25],
    ['2027-03-28', 23],
  ])('bills the %s, of %i hours', async (day, hours) => {
    const desk = await openBilled(arbitrage({ timeZone: 'Europe/Brussels' }));
    await desk.run(day);
    desk.setTime('2027-04-01T00:00:00Z');
    expect((await desk.bill(day)).totals).toMatchObject([
      {
        hours: { measured: hours, nothing: 0 },
        noDispatch: { cost: near(6000 + 100 * (hours - 12)) },
        saving: near(DAILY_SAVING),
      },
    ]);
  });
});

describe('the demand charge', () => {
  const spike = (level: number) => ({ load: (hour: number) => (hour === 18 ? level : 1) });
  const charged = (peakSoFarKw = 0, pricePerKw = 10) =>
    twoBuses({ storage: [BATTERY], grid: { demandCharge: { pricePerKw, peakSoFarKw } } });
  const chargesOf = (rows: Awaited<ReturnType<Billed['bill']>>['days']) =>
    rows.map(({ actual, noDispatch }) => [actual, noDispatch].map(({ terms }) => Math.round(terms.demandCharge)));

  it("is on each month's own peak, which the battery shaves by its 100 kW, and adds up over any split", async () => {
    const desk = await openBilled(charged());
    await desk.run('2026-06-28', spike(1.2));
    await desk.run('2026-06-29', spike(1.5));
    await desk.run('2026-06-30', spike(1.3));
    await desk.run('2026-07-01', spike(1.25));
    desk.setTime(LATER);
    const whole = await desk.bill('2026-06-01', '2026-07-31');
    expect(chargesOf(whole.months)).toEqual([
      [14_000, 15_000],
      [11_500, 12_500],
    ]);
    expect(whole.months[0].peaks?.noDispatch).toEqual({
      kw: 1500,
      timeMs: Date.parse('2026-06-29T18:00Z'),
      basis: 'estimated',
      charge: 15_000,
    });

    const [early, late] = [await desk.bill('2026-06-01', '2026-06-28'), await desk.bill('2026-06-29', '2026-07-31')];
    expect(chargesOf(early.totals)).toEqual([[11_000, 12_000]]);
    expect(chargesOf(late.days.slice(0, 3))).toEqual([
      [3000, 3000],
      [0, 0],
      [11_500, 12_500],
    ]);
    const cautionOf = async (fromDay: string) =>
      cautionsOf(await desk.bill(fromDay, '2026-06-30')).find(({ sentence }) => sentence.en.includes('within a month'));
    expect((await cautionOf('2026-06-28'))?.sentence.en).toContain('bears the whole');
    expect((await cautionOf('2026-06-29'))?.sentence.en).toContain('bears only the part');
    expect([...early.days, ...late.days]).toEqual(whole.days);
    expect(early.totals[0].saving + late.totals[0].saving).toBeCloseTo(whole.totals[0].saving, 6);
  });

  it('takes the stated peak as the least on both sides, in its own month only', async () => {
    const desk = await openBilled(charged(1450));
    await desk.run('2026-06-30', spike(1.5));
    await desk.run('2026-07-01', spike(1.25));
    desk.setTime(LATER);
    const { months } = await desk.bill('2026-06-01', '2026-07-31');
    expect(chargesOf(months)[0]).toEqual([14_500, 15_000]);
    expect(months[1].noDispatch.terms.demandCharge).toBeCloseTo(12_500, 1);
  });

  it("is on the Overview's peak, from a meter file that came late and not from the plans", async () => {
    const desk = await openBilled(charged());
    await desk.plan(DAY, spike(1.5));
    await desk.plan('2026-06-19', spike(1.8));
    await desk.plan('2026-06-21');
    meter(desk, DAY, (hour) => (hour === 18 ? 1430 : hour === 3 ? 9000 : 1000));
    meter(desk, '2026-06-20', () => 900);
    desk.setTime('2026-06-21T00:05:00Z');
    const { months, days } = await desk.bill(DAY, '2026-06-21');
    expect(months[0].peaks).toMatchObject({
      actual: { kw: 1430, basis: 'measured', charge: 14_300 },
      noDispatch: { kw: near(1530), basis: 'estimated' },
    });
    expect((await desk.call('overview.get', { siteId: desk.siteId })).peak).toMatchObject({ kw: 1430 });
    expect(days[2]).toMatchObject({ hours: { measured: 24 }, actual: { boughtKwh: near(21_600) }, saving: 0 });

    // The wild reading is left to the plan, and the rest is billed as plan against actual has it.
    expect(days[0].hours).toMatchObject({ measured: 23, planned: 1 });
    const actual = await desk.call('history.actual', { siteId: desk.siteId, day: DAY });
    expect(days[0].actual.cost).toBeCloseTo(actual!.totals!.actual.cost, 2);
  });

  it("keeps what was shaved when the operator corrects the month's peak", async () => {
    const desk = await openBilled(charged());
    await desk.plan(DAY, spike(1.5));
    meter(desk, DAY, (hour) => (hour === 18 ? 1430 : 1000));
    desk.setTime('2026-06-19T10:00:00Z');
    await desk.call('sites.save', { siteId: desk.siteId, site: charged(1410) });
    expect(chargesOf((await desk.bill('2026-06-01', '2026-06-30')).months)).toEqual([[14_100, 15_100]]);
  });

  it('bills the whole month at a price that came during it', async () => {
    const desk = await openBilled(twoBuses({ storage: [BATTERY] }));
    await desk.run('2026-06-20', spike(1.5));
    await desk.call('sites.save', { siteId: desk.siteId, site: charged() });
    await desk.run('2026-06-21', spike(1.2));
    desk.setTime(LATER);
    expect(chargesOf((await desk.bill('2026-06-01', '2026-06-30')).months)).toEqual([[15_000, 15_000]]);
  });
});

describe('with no dispatch', () => {
  it('renewables give all that the export limit lets them, and a unit stays off at no cost', async () => {
    const turbine = { ...TURBINE, commitment: { ...TURBINE.commitment, initiallyOn: true } };
    const wind = { id: 'WT', bus: 2, kind: 'wind', ratedKw: 100, commitment: { minKw: 30, initiallyOn: false } };
    const grid = { maxExportKw: 200, exportPrice: 0.1 };
    const desk = await openBilled(twoBuses({ grid, generators: [PV, turbine, wind] }));
    await desk.run(DAY, { pv: (hour) => (hour === 12 ? 1 : 0), wind: (hour) => (hour >= 20 ? 1 : 0) });
    desk.setTime(LATER);
    expect((await desk.bill(DAY)).totals[0].noDispatch).toMatchObject({
      boughtKwh: near(23_000 - 400),
      exportedKwh: near(200),
      terms: { exportRevenue: near(-20), generation: 0, startup: 0, shutdown: 0 },
    });
  });

  it('a depot charges from the start of its window, also over midnight, whichever day the range begins on', async () => {
    const depot = { id: 'EV', bus: 2, maxKw: 100, windows: [{ from: '22:00', to: '08:00', energyKwh: 350 }] };
    const tariff = [
      { from: '00:00', price: 0.4 },
      { from: '03:00', price: 0.1 },
      { from: '08:00', price: 0.5 },
    ];
    const desk = await openBilled(twoBuses({ tariff, shiftableLoads: [depot] }));
    for (const day of ['2026-06-18', '2026-06-19', '2026-06-20']) await desk.run(day);
    desk.setTime(LATER);
    const { days } = await desk.bill('2026-06-18', '2026-06-20');
    // 200 kWh before midnight and 150 kWh after it, against 350 kWh from 03:00.
    const noDispatch = { shiftableKwh: near(350), cost: near(9700 + 200 * 0.5 + 150 * 0.4) };
    const usual = { noDispatch, actual: { shiftableKwh: near(350) }, energyCredit: near(0), saving: near(160 - 35) };
    expect(days).toMatchObject([{ noDispatch }, usual, usual]);
    expect((await desk.bill('2026-06-20')).days).toEqual([days[2]]);
    // The first morning finds part of its energy taken as delivered, and that is no saving.
    const unservedKwh = 350 - days[0].actual.shiftableKwh;
    expect(unservedKwh).toBeGreaterThan(0);
    expect(days[0].energyCredit).toBeCloseTo((-unservedKwh * 9.7) / 24, 1);
  });

  it('a bank never switches, and a battery that leaks is not topped up', async () => {
    const bank = { id: 'C', bus: 2, kind: 'capacitor', minKvar: 0, maxKvar: 600, stepKvar: 300, costPerSwitch: 0.5 };
    const storage = [{ ...BATTERY, socStart: 0.1, selfDischargePerHour: 0.01 }];
    const site = twoBuses({ compensators: [bank], storage, load: { loadKvar: 600 }, branch: { rOhm: 2 } });
    const desk = await openBilled(site);
    await desk.run(DAY, { load: (hour) => (hour < 12 ? 0.05 : 1) });
    desk.setTime(LATER);
    const [{ actual, noDispatch }] = (await desk.bill(DAY)).totals;
    expect([actual.terms.bankSwitches, noDispatch.terms.bankSwitches]).toEqual([0.5, 0]);
    expect(noDispatch.storedKwh).toBeCloseTo(40 * ((1 - 0.01 / 4) ** 96 - 1), 2);
  });

  it('a device that was out is out', async () => {
    const desk = await openBilled(twoBuses({ generators: [{ ...PV, ratedKw: 300 }] }));
    await desk.call('outages.begin', { siteId: desk.siteId, device: 'PV', operator: 'A' });
    await desk.run(DAY);
    desk.setTime(LATER);
    expect((await desk.bill(DAY)).totals).toMatchObject([{ actual: { cost: near(7200) }, saving: near(0) }]);
  });

  it('the limits that would break are named, and so are hours with no power flow', async () => {
    const flexibleLoads = [{ id: 'FL', bus: 2, maxKw: 9000, compensationPerKwh: 1 }];
    const desk = await openBilled(twoBuses({ flexibleLoads, branch: { xOhm: 10 }, grid: { maxImportKw: 1100 } }));
    // The line can carry V² / 2X = 5,000 kW.
    await desk.run(DAY, { load: (hour) => (hour < 2 ? 1.2 : hour === 5 ? 6 : 1) });
    desk.setTime(LATER);
    const bill = await desk.bill(DAY);
    expect(bill.totals).toMatchObject([
      {
        brokenHours: 3,
        collapsedHours: 1,
        actual: { terms: { shedding: near(5100, 0) } },
        noDispatch: { boughtKwh: near(29_400) },
      },
    ]);
    expect(cautionsOf(bill).map(({ sentence }) => sentence.en)).toEqual([
      expect.stringMatching(/break limits for 3\sh \(.*grid connection/),
      expect.stringMatching(/no solution for 1\sh/),
    ]);
  });
});

describe('where the meters differ from the model', () => {
  it('the bill is theirs, and the difference is no saving', async () => {
    const desk = await openBilled(twoBuses({ generators: [{ ...PV, ratedKw: 400 }] }));
    await desk.plan(DAY, { pv: () => 0.5 });
    estimate(desk, [0, 6], { gridKw: 760, devices: { PV: { kw: 200, kvar: 0 } } });
    estimate(desk, [6, 12], { gridKw: 900, devices: { PV: { kw: 100, kvar: 0 } } });
    estimate(desk, [12, 18], { gridKw: 700, devices: { PV: { kw: 300, kvar: 0 } } });
    desk.setTime(LATER);
    expect((await desk.bill(DAY)).totals).toMatchObject([
      {
        hours: { estimated: 18, planned: 6 },
        actual: { boughtKwh: near(6 * (760 + 900 + 700 + 800)) },
        saving: near(0),
      },
    ]);
  });

  it('nor is it at the export limit', async () => {
    const desk = await openBilled(twoBuses({ grid: { maxExportKw: 200, exportPrice: 0.1 }, generators: [PV] }));
    await desk.plan(DAY);
    estimate(desk, [0, 12], { gridKw: -200, devices: { PV: { kw: 1240, kvar: 0 } } });
    estimate(desk, [12, 24], { gridKw: -200, devices: { PV: { kw: 1160, kvar: 0 } } });
    desk.setTime(LATER);
    expect((await desk.bill(DAY)).totals).toMatchObject([
      { noDispatch: { exportedKwh: near(4800) }, saving: near(0), brokenHours: 0 },
    ]);
  });
});

describe('a day with no plan', () => {
  it('is billed from its actuals, with no saving', async () => {
    const desk = await openBilled(arbitrage());
    desk.store('actuals', DAY, { load: (hour) => (hour < 23 ? 0.5 : NaN) });
    desk.setTime(LATER);
    expect((await desk.bill(DAY)).totals).toMatchObject([
      { hours: { measured: 23, nothing: 1 }, unplannedHours: 23, actual: { cost: near(3350) }, saving: 0 },
    ]);
  });

  it('is billed from its estimates, and a gap in them starts no unit', async () => {
    const desk = await openBilled(twoBuses({ generators: [TURBINE] }));
    const running = { gridKw: 800, levels: { load: 1 }, devices: { GT: { kw: 200, kvar: 0, on: true } } };
    estimate(desk, [2, 4], running);
    estimate(desk, [8, 11], running);
    desk.setTime(LATER);
    expect((await desk.bill(DAY)).totals).toMatchObject([
      {
        hours: { estimated: 5, nothing: 19 },
        actual: { terms: { purchase: near(1200), generation: near(500), startup: 0, shutdown: 0 } },
        noDispatch: { cost: near(1500) },
      },
    ]);
  });
});

it('bills each day at its own prices, and adds no two currencies', async () => {
  const desk = await openBilled(twoBuses());
  const edit = (changes: object) => desk.call('sites.save', { siteId: desk.siteId, site: twoBuses({ ...changes }) });
  await desk.run('2026-06-18');
  await edit({ tariff: [{ from: '00:00', price: 0.4 }] });
  await desk.run('2026-06-19');
  await edit({ currency: 'CNY', tariff: [{ from: '00:00', price: 2 }] });
  await desk.run('2026-06-20');
  desk.setTime(LATER);
  const { totals, months } = await desk.bill('2026-06-01', '2026-06-30');
  const expected = [
    { currency: 'EUR', actual: { cost: near(7200 + 9600) } },
    { currency: 'CNY', actual: { cost: near(48_000) } },
  ];
  expect({ totals, months }).toMatchObject({ totals: expected, months: expected });
});

it('agrees with the plan of a day, and with its actuals once there are some', async () => {
  const desk = await openDesk();
  const { call, siteId } = desk;
  const { dayCost } = await desk.activate();
  desk.clock.nowMs = Date.parse(LATER);
  const costOf = async () => (await call('history.bill', { siteId, fromDay: DAY, toDay: DAY })).totals[0].actual.cost;
  expect(await costOf()).toBeCloseTo(dayCost, 6);

  const profiles = syntheticProfiles(desk.site, DAY, DAY, 'actuals');
  saveProfiles(desk.context, { siteId, kind: 'actuals', name: 'actuals.csv', profiles });
  const actual = await call('history.actual', { siteId, day: DAY });
  expect(await costOf()).toBeCloseTo(actual!.totals!.actual.cost, 2);
  expect(actual!.totals!.actual.cost).not.toBeCloseTo(dayCost, 0);
});

it("never shows the example's invented day as measured", async () => {
  const { call, clock } = await openTestService({ isResident: true });
  const [{ id: siteId }] = await call('sites.list', {});
  const { id: scheduleId } = await call('plans.create', { siteId, day: DAY });
  await call('schedules.approve', { scheduleId, operator: 'A', acceptViolations: true });
  clock.nowMs = Date.parse(LATER);
  const bill = await call('history.bill', { siteId, fromDay: DAY, toDay: DAY });
  expect(bill.hours).toMatchObject({ synthetic: 24, measured: 0 });
  expect(cautionsOf(bill)[0].label?.en).toBe('synthetic data');
});

it('keeps the costs of what release 1.0.0 stored', async () => {
  const dataDir = tempFolder();
  copyFileSync(databasePath(join(productDir, 'test/fixtures/releases/1.0.0')), databasePath(dataDir));
  const { call, clock, context } = await openTestService({ dataDir });
  clock.nowMs = Date.parse(LATER);
  const bill = () => call('history.bill', { siteId: 1, fromDay: DAY, toDay: '2026-06-19' });
  const actual = await call('history.actual', { siteId: 1, day: DAY });
  expect((await bill()).days[0].actual.cost).toBeCloseTo(actual!.totals!.actual.cost, 2);

  // With nothing measured, the corrected day is billed as it was stored.
  context.db.exec(
    "DELETE FROM measurements; DELETE FROM measurement_blocks; DELETE FROM profile_days WHERE kind = 'actuals'",
  );
  const stored = (await call('history.days', { siteId: 1 })).filter(({ schedule }) => schedule.state === 'active');
  const { days } = await bill();
  expect(stored.length).toBeGreaterThan(0);
  for (const { day, schedule } of stored)
    expect(days.find(({ fromDay }) => fromDay === day)).toMatchObject({
      hours: { planned: 24 },
      actual: { cost: near(schedule.dayCost, 3) },
    });
});

it('bills nothing for a site with no records, and refuses a range that cannot be billed', async () => {
  const desk = await openBilled(arbitrage());
  expect(await desk.bill('2026-06-16', '2026-06-18')).toMatchObject({
    hours: { nothing: 40, toCome: 32, measured: 0, planned: 0 },
    totals: [{ actual: { cost: 0 }, saving: 0, peaks: null }],
  });
  await expect(desk.bill('2026-06-18', '2026-06-17')).rejects.toMatchObject(faultCode('days.badRange'));
  await expect(desk.bill('2000-01-01', '2026-06-17')).rejects.toMatchObject(faultCode('days.badRange'));
  await expect(desk.bill('9999-12-31')).rejects.toThrow(/2199/);
});

it('reports its progress, and can be cancelled', async () => {
  const { call, siteId, subscribe } = await openBilled(arbitrage(), { usesWorkers: true });
  subscribe((event) => event.type === 'progress' && void call('jobs.cancel', { jobId: event.jobId }));
  const years = call('history.bill', { siteId, fromDay: '2017-01-01', toDay: '2026-06-17' }, 'bill');
  await expect(years).rejects.toBeInstanceOf(CancelledError);
});
