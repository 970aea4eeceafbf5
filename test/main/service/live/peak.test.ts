import { describe, expect, it } from 'vitest';
import { sum } from '../../../../src/engine/common/numbers.ts';
import { quarterStart } from '../../../../src/engine/common/time.ts';
import { highestImportKw } from '../../../../src/engine/dispatch/peak.ts';
import { parseSite } from '../../../../src/engine/site/parse.ts';
import { readSchedule, readTimeline } from '../../../../src/main/store/scheduleContents.ts';
import type { LiveRig } from '../../../support/liveRig.ts';
import { at, openDesk, OPERATOR } from '../../../support/service.ts';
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

describe('plans with a demand charge and no measurements', () => {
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
