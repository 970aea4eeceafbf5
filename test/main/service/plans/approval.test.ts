import { describe, expect, it } from 'vitest';
import { record } from '../../../../src/main/service/core/context.ts';
import { proposeSchedule } from '../../../../src/main/service/plans/approval.ts';
import { draftRevision, solveDraft } from '../../../../src/main/service/plans/planning.ts';
import { readSchedule } from '../../../../src/main/store/scheduleContents.ts';
import { exampleSite } from '../../../support/examples.ts';
import { at, DAY, faultCode, openDesk, OPERATOR } from '../../../support/service.ts';

type Desk = Awaited<ReturnType<typeof openDesk>>;

const states = async ({ call, siteId }: Desk) =>
  (await call('schedules.list', { siteId, day: DAY })).map(({ state }) => state);

const correctionOf = async ({ context }: Desk, id: number) => ({
  ...(await solveDraft(context, draftRevision(context, id, { pins: [], tapPins: [] }))),
  kind: 'correction' as const,
});

describe('approval', () => {
  it('keeps one active schedule for a day, and leaves the next day alone', async () => {
    const desk = await openDesk();
    const [first, second, third] = [await desk.plan(), await desk.plan(), await desk.plan()];
    const tomorrow = await desk.approve((await desk.plan('2026-06-19')).id);
    await desk.approve(first.id);
    await desk.call('schedules.approve', { scheduleId: second.id, operator: OPERATOR, note: 'Checked.' });
    await desk.call('schedules.reject', { scheduleId: third.id, operator: 'Operator B' });

    expect(await states(desk)).toEqual(['superseded', 'active', 'rejected']);
    expect((await desk.summary(tomorrow.id)).state).toBe('active');
    expect((await desk.summary(second.id)).decision).toEqual({
      verdict: 'approved',
      operator: OPERATOR,
      note: 'Checked.',
      timeMs: desk.clock.nowMs,
    });
    const activated = desk.events.flatMap((event) => (event.type === 'activated' ? [event.scheduleId] : []));
    expect(activated).toEqual([tomorrow.id, first.id, second.id]);
    expect(() => desk.context.db.exec("UPDATE schedules SET state = 'active'")).toThrow(/UNIQUE/);
  });

  it('needs a name, and decides each schedule once', async () => {
    const desk = await openDesk();
    const { id: scheduleId } = await desk.plan();
    await expect(desk.call('schedules.approve', { scheduleId, operator: '  ' })).rejects.toMatchObject({
      faults: [{ path: ['operator'] }],
    });
    await desk.call('schedules.reject', { scheduleId, operator: OPERATOR });
    await expect(desk.approve(scheduleId)).rejects.toMatchObject(faultCode('schedule.alreadyDecided'));
    await expect(desk.approve(999)).rejects.toMatchObject(faultCode('schedule.notFound'));
  });

  it('approves a violated plan only when the operator accepts that', async () => {
    const site = exampleSite();
    const desk = await openDesk({ ...site, grid: { ...site.grid, maxImportKw: 500 } });
    const { id, status } = await desk.plan();
    expect(status).toBe('violated');
    await expect(desk.approve(id)).rejects.toMatchObject(faultCode('schedule.violated'));
    expect((await desk.approve(id, { acceptViolations: true })).state).toBe('active');
  });

  it('lets a newer correction replace one that waits, and applies corrections on their own when so set', async () => {
    const desk = await openDesk();
    const active = await desk.activate();
    desk.clock.nowMs = at('10:05');
    const correction = await correctionOf(desk, active.id);
    proposeSchedule(desk.context, correction);
    proposeSchedule(desk.context, correction);
    expect(await states(desk)).toEqual(['active', 'superseded', 'proposed']);

    await desk.call('sites.setAutoApply', { siteId: desk.siteId, isOn: true, operator: OPERATOR });
    const violated = { ...correction, schedule: { ...correction.schedule, status: 'violated' as const } };
    expect(proposeSchedule(desk.context, violated).state).toBe('proposed');
    expect(proposeSchedule(desk.context, correction)).toMatchObject({ state: 'active', decision: { operator: null } });
    expect((await desk.plan()).state).toBe('proposed');
  });

  it('refuses a correction to a plan that has been replaced', async () => {
    const desk = await openDesk();
    const active = await desk.activate();
    desk.clock.nowMs = at('10:05');
    const { id } = proposeSchedule(desk.context, await correctionOf(desk, active.id));
    await desk.activate();
    expect((await desk.summary(id)).staleReasons).toEqual(['basis']);
    await expect(desk.approve(id, { acceptStale: true })).rejects.toMatchObject(faultCode('schedule.basisReplaced'));
  });

  it('stores nothing, and tells nobody, when a later part of the same record fails', async () => {
    const desk = await openDesk();
    const correction = await correctionOf(desk, (await desk.activate()).id);
    desk.events.length = 0;
    const failing = () => {
      readSchedule(desk.context.db, proposeSchedule(desk.context, correction).id);
      throw new Error('Disk trouble');
    };
    expect(() => record(desk.context, failing)).toThrow('Disk trouble');
    record(desk.context, () => undefined);
    expect(await states(desk)).toEqual(['active']);
    expect(desk.events).toEqual([]);
    expect(() => readSchedule(desk.context.db, 2)).toThrow('no such schedule');
  });
});

describe('stale marks', () => {
  it('follow the site, while the plan keeps the version it was made from', async () => {
    const desk = await openDesk();
    const { call, siteId, site } = desk;
    const { id } = await desk.plan();
    expect((await call('sites.save', { siteId, site })).version).toBe(1);
    await call('sites.save', { siteId, site: { ...site, voltageLimitsPu: [0.9, 1.1] } });

    const stored = await call('schedules.get', { scheduleId: id });
    expect(stored.summary.staleReasons).toEqual(['site']);
    expect(stored.site).toEqual(site);
    await expect(desk.approve(id)).rejects.toMatchObject(faultCode('schedule.stale'));
    await expect(call('sites.save', { siteId, site, baseVersion: 1 })).rejects.toMatchObject(
      faultCode('site.editedMeanwhile'),
    );
    await call('sites.save', { siteId, site, baseVersion: 2 });
    expect((await desk.summary(id)).staleReasons).toEqual([]);
  });

  it("follow the day's own values in the newest forecast", async () => {
    const desk = await openDesk();
    const { id, forecastId } = await desk.plan();
    const reasons = async () => (await desk.summary(id)).staleReasons;
    expect(desk.storeForecast().id).toBe(forecastId);
    desk.storeForecast(({ load }) => (load[0] += 0.1));
    expect(await reasons()).toEqual([]);
    desk.storeForecast(({ load }) => (load[96] += 0.1));
    expect(await reasons()).toEqual(['forecast']);
    desk.clock.nowMs -= 3_600_000;
    desk.storeForecast();
    expect(await reasons()).toEqual([]);
  });

  it('never let a synthetic forecast outrank a file', async () => {
    const desk = await openDesk();
    desk.storeForecast(({ load }) => load.fill(0.5));
    const real = await desk.plan();
    const synthetic = await desk.call('plans.create', { siteId: desk.siteId, day: DAY, forecast: 'synthetic' });
    expect(synthetic).toMatchObject({ isSynthetic: true, staleReasons: ['forecast'] });
    expect(await desk.summary(real.id)).toMatchObject({ isSynthetic: false, staleReasons: [] });
  });
});

describe('the audit trail', () => {
  it('tells who did what, page by page, and cannot be rewritten', async () => {
    const desk = await openDesk();
    const { call, siteId, context } = desk;
    await desk.activate();
    const page = await call('history.audit', { siteId, limit: 2 });
    const rest = await call('history.audit', { siteId, beforeId: page[1].id });
    expect([...page, ...rest].map(({ action, operator }) => [action, operator])).toEqual([
      ['schedule.approved', OPERATOR],
      ['schedule.proposed', null],
      ['forecast.stored', null],
      ['site.saved', null],
    ]);
    expect(await call('history.audit', { siteId, span: { fromMs: at('00:00'), toMs: at('12:00') } })).toEqual([]);
    for (const statement of ['DELETE FROM audit', "UPDATE audit SET note = 'x'"])
      expect(() => context.db.exec(statement)).toThrow('append-only');
    expect(() => context.db.exec("UPDATE decisions SET operator = 'x'")).toThrow('cannot be changed');
  });
});
