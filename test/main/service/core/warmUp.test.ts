import { expect, onTestFinished, test, vi } from 'vitest';
import { CancelledError } from '../../../../src/engine/dispatch/solver.ts';
import { Pool } from '../../../../src/main/service/core/pool.ts';
import { WarmUp, type WarmUpStep } from '../../../../src/main/service/core/warmUp.ts';

test('a task breaks off the step under way, runs alone, and the step is tried again', async () => {
  const handedOut = new Int32Array(1);
  const warmUp = new WarmUp({ handedOut, underWay: new Int32Array(1) });
  const seen: string[] = [];
  let task: Promise<unknown> | undefined;
  const interrupted: WarmUpStep = async ({ isCancelled }) => {
    await new Promise(setImmediate);
    task ??= (handedOut[0]++, warmUp.giveWayTo(async () => seen.push('task')));
    await new Promise(setImmediate);
    seen.push(isCancelled?.() ? 'broken off' : 'done');
    if (isCancelled?.()) throw new CancelledError();
  };
  await warmUp.run([interrupted, async () => seen.push('next')]);
  expect(seen).toEqual(['broken off', 'task', 'done', 'next']);
});

test('a step that fails ends the warm-up, and holds up no task', async () => {
  const warmUp = new WarmUp({ handedOut: new Int32Array(1), underWay: new Int32Array(1) });
  await expect(warmUp.run([() => Promise.reject(new Error('No example.'))])).rejects.toThrow('No example.');
  expect(await warmUp.giveWayTo(async () => 'done')).toBe('done');
});

test('a warm pool starts its threads unasked, serves a task meanwhile, and replaces a dead thread unasked', async () => {
  const started = vi.fn();
  process.on('worker', started);
  const pool = new Pool(1);
  onTestFinished(() => (process.off('worker', started), pool.close()));
  pool.keepWarm(() => undefined);
  await expect.poll(() => started.mock.calls.length).toBe(1);
  await pool.run('readWeather', { sources: [], timeZone: 'UTC' });
  await pool.killWorkers();
  await expect.poll(() => started.mock.calls.length).toBe(2);
});
