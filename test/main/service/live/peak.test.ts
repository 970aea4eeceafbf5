import { describe, expect, it } from 'vitest';
import { sum } from '../../../../src/engine/common/numbers.ts';
import { DAY_MS, MINUTE_MS, QUARTER_HOUR_MS, quarterStart } from '../../../../src/engine/common/time.ts';
import { highestImportKw } from '../../../../src/engine/dispatch/peak.ts';
import { parseSite } from '../../../../src/engine/site/parse.ts';
import { saveProfiles } from '../../../../src/main/service/series/profiles.ts';
import { addMeasurements } from '../../../../src/main/store/measurements.ts';
import { readSchedule, readScheduleInputs, readTimeline } from '../../../../src/main/store/scheduleContents.ts';
import type { LiveRig } from '../../../support/liveRig.ts';
import { reading } from '../../../support/measurementStore.ts';
import { twoBuses } from '../../../support/problems.ts';
import { at, DAY, openDesk, OPERATOR } from '../../../support/service.ts';
import { call, enter, problemOf } from './metered.ts';
import { rigAt, smallSite } from './rig.ts';

const PRICE = 30;

function chargedSite(peakSoFarKw: number) {
  const site = smallSite();
  return parseSite({ ...site, grid: { ...site.grid, demandCharge: { pricePerKw: PRICE, peakSoFarKw } } });
}

const peakOf = async (rig: LiveRig) => (await call(rig, 'overview.get')).peak;

/** Lives through whole quarter-hours, and gives the feeder's true import in each. */
async function importsOver(rig: LiveRig, quarters: number): Promise<number[]> {
  const importsKw = [];
  for (let quarter = 0; quarter < quarters; quarter++) {
    await rig.pass(5);
    importsKw.push(rig.simulator.now().gridKw);
    await rig.pass(10);
  }
  return importsKw;
}

/** The demand charge in a day's cost, from the schedules' own periods and the bookings of the kept ones. */
function chargeOfDay(rig: Pick<LiveRig, 'service'>, id: number): number {
  const { db } = rig.service.context;
  const kept = readTimeline(db, id).filter(({ scheduleId }) => scheduleId !== id);
  return readSchedule(db, id).costTerms.demandCharge! + sum(kept.map(({ demandCharge = 0 }) => demandCharge));
}

describe('live operation with a demand charge', () => {
  it('tracks the measured peak over a restart, corrects from it, and plans the 1st from nothing', async () => {
    const site = chargedSite(500);
    const rig = await rigAt('2026-06-30T19:00:00+02:00', { site, hasModbus: true, meters: ['usual'] });
    await rig.tick();
    const first = rig.active()!.id;
    expect(await peakOf(rig)).toMatchObject({ kw: 500, origin: 'stated' });
    await rig.pass(60);
    const read = rig.measurements().filter(({ quantity, timeMs }) => quantity === 'gridKw' && timeMs < rig.clock.nowMs);
    const quarters = [...Map.groupBy(read, ({ timeMs }) => quarterStart(timeMs)).values()];
    const highestKw = Math.max(...quarters.map((own) => sum(own.map(({ value }) => value!)) / own.length));
    await rig.restart();
    const peak = await peakOf(rig);
    expect(peak).toMatchObject({ origin: 'measured', knownToMs: rig.clock.nowMs });
    expect(peak.kw).toBeCloseTo(highestKw, 2);

    await rig.tick();
    const { scheduleId } = await call(rig, 'live.correctNow');
    const { periods } = readSchedule(rig.service.context.db, scheduleId);
    expect(problemOf(rig, scheduleId).start).toMatchObject({ peakKw: peak.kw, midnightPeakKw: 500 });
    expect(chargeOfDay(rig, scheduleId) / PRICE).toBeCloseTo(Math.max(peak.kw, highestImportKw(periods)) - 500, 1);
    expect(problemOf(rig, first).start!.peakKw).toBe(500);
    expect(problemOf(rig, rig.active('2026-07-01')!.id).start!.peakKw).toBe(0);
  });

  it('tests between the hours when the import is near the peak, and only then', async () => {
    const cyclesWith = async (peakSoFarKw: number) => {
      const site = chargedSite(peakSoFarKw);
      const rig = await rigAt('19:00', { site, hasModbus: true, meters: ['gridKw'], settings: { planAt: '23:59' } });
      await rig.tick();
      await rig.pass(20);
      return rig.runs().map(({ timeMs }) => timeMs);
    };
    expect(await cyclesWith(0)).toContain(at('19:15'));
    expect(await cyclesWith(5000)).toEqual([at('19:00')]);
  });

  it('takes the estimate in place of a head meter that the other meters speak against', async () => {
    const rig = await rigAt('19:00', { site: chargedSite(0), settings: { planAt: '23:59' } });
    await rig.tick();
    await rig.pass(5);
    await enter(rig, { gridKw: 2900, 'flowKw:1-14': 900, 'flowKw:1-24': 1100 });
    await rig.pass(15);
    const { kw, origin } = await peakOf(rig);
    expect([origin, kw / 2000]).toEqual(['estimated', expect.closeTo(1, 1)]);
  });

  it('never takes the peak from a head meter while it was marked as faulty, though nothing was estimated', async () => {
    const rig = await rigAt('19:00', { site: chargedSite(0), settings: { planAt: '23:59' } });
    const flows = { 'flowKw:1-14': 900, 'flowKw:1-24': 1100 };
    await rig.tick();
    await rig.pass(5);
    await enter(rig, { gridKw: 2900, ...flows });
    await rig.tick();
    await rig.service.call('live.judgeMeter', {
      siteId: rig.siteId,
      channel: 'gridKw',
      verdict: 'ignore',
      operator: OPERATOR,
    });
    await rig.pass(120, 15);
    const late = { quantity: 'gridKw', name: '', spanMs: QUARTER_HOUR_MS, source: 'folder', quality: 'late' } as const;
    addMeasurements(rig.service.context.db, rig.siteId, [reading({ ...late, timeMs: at('20:15'), value: 2800 })]);
    expect((await peakOf(rig)).kw).toBeLessThan(2300);
    await enter(rig, { gridKw: 2000, ...flows });
    await rig.pass(15);
    expect((await peakOf(rig)).kw).toBeLessThan(2300);
  });

  it('says that the peak is estimated where only load and weather are measured', async () => {
    const rig = await rigAt('19:00', { site: chargedSite(0), hasModbus: true, settings: { planAt: '23:59' } });
    await rig.tick();
    const highestKw = Math.max(...(await importsOver(rig, 3)));
    const { kw, origin } = await peakOf(rig);
    expect([origin, kw / highestKw]).toEqual(['estimated', expect.closeTo(1, 1)]);
  });

  it('shows no planned import as the peak, and no peak without a demand charge', async () => {
    for (const [site, peak] of [
      [chargedSite(0), { origin: 'none' }],
      [smallSite(), null],
    ] as const) {
      const rig = await rigAt('19:00', { site, settings: { planAt: '23:59' } });
      await rig.tick();
      await rig.pass(30, 15);
      expect(await call(rig, 'overview.get')).toMatchObject({ peak });
    }
  });
});

/** An hourly plan for a day on which the month has no peak yet, with the head read in each quarter-hour. */
async function firstOfMonth() {
  const desk = await openDesk(twoBuses({ timeZone: 'Europe/Brussels', grid: chargedSite(0).grid }));
  const { db } = desk.context;
  const planned = readTimeline(db, (await desk.activate()).id);
  const input = { siteId: desk.siteId, operator: OPERATOR };
  const read = async (time: string, gridKw: number) => {
    desk.clock.nowMs = at(time);
    await desk.call('live.enter', { ...input, values: [{ channel: 'gridKw', value: gridKw }] });
  };
  const againstPlan = async () => {
    const { actual, planned } = (await desk.call('overview.get', { siteId: desk.siteId })).costSoFar;
    return actual - planned;
  };
  return { desk, planned, read, againstPlan };
}

describe('the cost against plan', () => {
  it("books an hour's rise whole, at the metered import, and from the same peak on both sides", async () => {
    const { desk, planned, read, againstPlan } = await firstOfMonth();
    const [{ gridKw, minutes, pricePerKwh }] = planned;
    expect(minutes).toBe(60);
    desk.clock.nowMs = at('00:03');
    expect((await desk.call('overview.get', { siteId: desk.siteId })).costSoFar.planned).toBeGreaterThan(
      PRICE * gridKw,
    );
    await read('00:05', gridKw + 20);
    desk.clock.nowMs += 15 * MINUTE_MS;
    expect(await againstPlan()).toBeCloseTo(20 * (PRICE + pricePerKwh / 4), -1);
    const { periods } = await desk.call('history.actual', { siteId: desk.siteId, day: DAY });
    expect(periods[0].demandCharge).toBeCloseTo(PRICE * (gridKw + 20), 3);

    const site = twoBuses({ timeZone: 'Europe/Brussels', grid: chargedSite(2400).grid });
    await desk.call('sites.save', { siteId: desk.siteId, site });
    expect(await againstPlan()).toBeCloseTo((20 * pricePerKwh) / 4, -1);
  });
});

describe('a correction from the next quarter-hour', () => {
  it("is weighed on the forecast that it was made for, and against the month's peak", async () => {
    const rig = await rigAt('17:00', { site: chargedSite(5000), settings: { planAt: '23:59' } });
    await rig.tick();
    for (const [minutes, load] of [
      [5, 0.8],
      [15, 0.86],
      [15, 0.92],
    ]) {
      await rig.pass(minutes);
      await enter(rig, { load });
    }
    const { scheduleId } = await call(rig, 'live.correctNow');
    const { periods } = readSchedule(rig.service.context.db, scheduleId);
    const { rows, peak } = await rig.service.call('schedules.weigh', { scheduleId });
    expect(rows.map(({ b }) => b.loadKw)).toEqual(periods.map(({ loadKw }) => expect.closeTo(loadKw, -1)));
    expect(peak).toMatchObject({ soFarKw: 5000, b: { peakKw: 5000, charge: 0 } });
    expect(peak.b.highestKw / highestImportKw(periods)).toBeCloseTo(1, 2);
    expect(peak.isExpected).toBe(false);
  });

  it('is not charged for a peak that the running quarter-hour is expected to set', async () => {
    const { desk, read } = await firstOfMonth();
    await read('10:05', 1400);
    const { scheduleId } = await desk.call('live.correctNow', { siteId: desk.siteId, operator: OPERATOR });
    const { peak } = await desk.call('schedules.weigh', { scheduleId });
    expect(peak).toMatchObject({ soFarKw: expect.closeTo(1400, -1), isExpected: true });
    expect(peak.b.charge).toBeCloseTo(PRICE * Math.max(0, peak.b.highestKw - peak.soFarKw));
  });
});

describe('plans with a demand charge and no measurements', () => {
  it('take the expected peak from imported actuals', async () => {
    const desk = await openDesk(twoBuses({ timeZone: 'Europe/Brussels', grid: chargedSite(0).grid }));
    const columns = { load: new Float64Array(24 * 10).fill(1.5) };
    const profiles = { startMs: at('00:00') - 11 * DAY_MS, stepMinutes: 60, columns };
    saveProfiles(desk.context, { siteId: desk.siteId, kind: 'actuals', name: 'past', profiles, isSynthetic: false });
    const { problem } = readScheduleInputs(desk.context.db, (await desk.plan()).id);
    expect(problem.expectedPeakKw).toBe(1500);
  });

  it('charge a rise once, over a revision and into the next day', async () => {
    const desk = await openDesk(chargedSite(500));
    const { db } = desk.context;
    const first = await desk.activate();
    const plannedKw = highestImportKw(readSchedule(db, first.id).periods);
    desk.clock.nowMs = at('12:00');
    const pins = [{ device: 'ESS24', fromMs: at('20:00'), toMs: at('21:00'), kw: -300 }];
    const { previewId } = await desk.call('plans.preview', { scheduleId: first.id, pins, tapPins: [] });
    const revised = await desk.call('plans.propose', { previewId, operator: OPERATOR });
    await desk.approve(revised.id);
    const revisedKw = highestImportKw(readTimeline(db, revised.id));
    expect(revisedKw).toBeGreaterThan(plannedKw + 10);
    expect(chargeOfDay({ service: desk }, revised.id) / PRICE).toBeCloseTo(revisedKw - 500, 1);

    const next = readSchedule(db, (await desk.plan('2026-06-19')).id);
    expect(next.costTerms.demandCharge! / PRICE).toBeCloseTo(Math.max(0, highestImportKw(next.periods) - revisedKw), 1);
  });
});
