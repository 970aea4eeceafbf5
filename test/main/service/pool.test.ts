import { describe, expect, it, vi } from 'vitest';
import { MAX_WAITING_TASKS } from '../../../src/main/service/pool.ts';
import { storePlan } from '../../../src/main/service/storePlan.ts';
import { noticeOtherWriters } from '../../../src/main/service/otherWriters.ts';
import { readProfiles } from '../../../src/main/store/profiles.ts';
import { readSchedule, readScheduleInputs } from '../../../src/main/store/scheduleContents.ts';
import { at, DAY, exampleSite, openDesk, openTestService } from '../../support/service.ts';

const patiently = { timeout: 60_000, interval: 20 };

async function openBusyDesk() {
  const desk = await openDesk(exampleSite(), { usesWorkers: true });
  const input = { siteId: desk.siteId, day: DAY, options: { solver: 'bat', iterations: 100_000 } };
  const solveForEver = (jobId: string) => desk.handle({ name: 'plans.create', input, jobId });
  const untilUnderWay = (id: string) =>
    vi.waitUntil(() => desk.events.some((event) => event.type === 'progress' && event.jobId === id), patiently);
  return { ...desk, solveForEver, untilUnderWay };
}

describe('the pool', () => {
  it('reports progress, answers meanwhile, bounds its queue, and cancels without storing', async () => {
    const desk = await openBusyDesk();
    const jobIds = Array.from({ length: 1 + MAX_WAITING_TASKS }, (_, index) => `job ${index}`);
    const replies = jobIds.map(desk.solveForEver);
    await desk.untilUnderWay('job 0');
    expect(await desk.call('sites.list', {})).toHaveLength(1);
    expect(await desk.solveForEver('one too many')).toMatchObject({ error: { code: 'busy' } });

    for (const jobId of jobIds) expect(await desk.call('jobs.cancel', { jobId })).toEqual({ wasRunning: true });
    for (const reply of replies) expect(await reply).toMatchObject({ error: { code: 'cancelled' } });
    expect(await desk.call('jobs.cancel', { jobId: 'job 0' })).toEqual({ wasRunning: false });
    expect((await desk.plan()).version).toBe(1);
  });

  it('fails the task of a killed worker, then carries on, with input faults intact', async () => {
    const desk = await openBusyDesk();
    const doomed = desk.solveForEver('doomed');
    await desk.untilUnderWay('doomed');
    const waiting = desk.plan();
    await desk.context.pool.killWorkers();
    expect(await doomed).toMatchObject({ error: { code: 'failed' } });
    // Its replacement too, before it is ready.
    await new Promise(setImmediate);
    await desk.context.pool.killWorkers();
    const { id: scheduleId, status } = await waiting;
    expect(status).toBe('optimal');

    const pins = [{ device: 'ESS14', fromMs: at('10:00'), toMs: at('11:00'), kw: 1e6 }];
    const reply = await desk.handle({ name: 'plans.preview', input: { scheduleId, pins } });
    expect(reply).toMatchObject({ error: { code: 'input', message: { zh: expect.stringContaining('ESS14') } } });
  });

  it('cancels what is under way when the service closes', async () => {
    const desk = await openBusyDesk();
    const reply = desk.solveForEver('late');
    await desk.close();
    expect(await reply).toMatchObject({ error: { code: 'cancelled' } });
  });
});

describe('the service', () => {
  it.each([
    ['no object', 'sites.list', 'request.invalid'],
    ['an unknown operation', { name: 'sites.drop' }, 'request.unknownOperation'],
    ['an inherited name', { name: 'constructor' }, 'request.unknownOperation'],
    ['a wrong type', { name: 'sites.get', input: { siteId: '1' } }, 'request.invalid'],
    ['a day that is none', { name: 'schedules.list', input: { siteId: 1, day: '2026-02-30' } }, 'request.invalid'],
    [
      'a path for a file',
      { name: 'series.import', input: { siteId: 1, files: [{ path: 'a.csv' }] } },
      'request.invalid',
    ],
  ])('refuses %s, in both languages', async (_, request, code) => {
    const reply = await (await openTestService()).handle(request);
    expect(reply).toMatchObject({ ok: false, error: { code: 'input', message: { zh: expect.stringMatching(/请/) } } });
    expect(!reply.ok && reply.error.faults[0].code).toBe(code);
  });

  it('reads no file that a site names as its network', async () => {
    const service = await openTestService();
    const site = { ...exampleSite(), network: 'examples/ieee33.json' };
    await expect(service.call('sites.save', { site })).rejects.toMatchObject({ faults: [{ path: ['network'] }] });
  });

  it('holds calls while its database is closed, and opens again even if the work fails', async () => {
    const { context, call, events } = await openDesk();
    let during: Promise<unknown> | undefined;
    const work = async () => {
      expect(context.db.open).toBe(false);
      during = call('sites.list', {});
      throw new Error('No luck');
    };
    await expect(context.whileClosed(work)).rejects.toThrow('No luck');
    expect(await during).toHaveLength(1);
    expect(events).toContainEqual({ type: 'restored' });
  });

  it('notices a plan that another connection stores, and files it under the site of that name', async () => {
    const desk = await openDesk();
    const { db } = desk.context;
    const { id, forecastId } = await desk.plan();
    noticeOtherWriters(desk.context);
    const forecast = { name: 'again.csv', profiles: readProfiles(db, forecastId) };
    const stored = await storePlan(desk.dataDir, forecast, {
      ...readScheduleInputs(db, id),
      schedule: readSchedule(db, id),
    });
    expect(stored).toMatchObject({ siteId: desk.siteId, siteVersion: 1, forecastId, version: 2 });
    await vi.waitFor(() => expect(desk.events).toContainEqual({ type: 'changed', subject: 'all' }), patiently);
  });
});
