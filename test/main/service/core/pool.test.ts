import { once } from 'node:events';
import type { Worker } from 'node:worker_threads';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { MAX_WAITING_TASKS, Pool } from '../../../../src/main/service/core/pool.ts';
import { exampleSite } from '../../../support/examples.ts';
import { at, DAY, openDesk } from '../../../support/service.ts';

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

  it('keeps a thread’s heap below the size at which V8 lets garbage pile up fourfold', async () => {
    const pool = new Pool(1);
    onTestFinished(() => pool.close());
    const started = once(process, 'worker') as Promise<[Worker]>;
    await pool.run('readWeather', { sources: [], timeZone: 'UTC' });
    const [thread] = await started;
    expect(thread.resourceLimits?.maxOldGenerationSizeMb).toBeLessThan(2048);
  });

  it('cancels what is under way when the service closes', async () => {
    const desk = await openBusyDesk();
    const reply = desk.solveForEver('late');
    await desk.close();
    expect(await reply).toMatchObject({ error: { code: 'cancelled' } });
  });
});
