import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { CancelledError } from '../../../../src/engine/dispatch/solver.ts';
import { Lanes } from '../../../../src/main/service/core/lanes.ts';
import { MAX_WAITING_TASKS } from '../../../../src/main/service/core/pool.ts';
import { openTestService } from '../../../support/service.ts';

test('a correction goes before tomorrow’s plans, which leave it a thread, and an operator waits in no lane', async () => {
  const lanes = new Lanes(2);
  const running = new Map<string, () => void>();
  const add = (name: string, lane?, signal?: AbortSignal) =>
    lanes.run(lane, signal, () =>
      new Promise<void>((end) => running.set(name, end)).finally(() => running.delete(name)),
    );
  const after = async (name?: string) => (running.get(name!)?.(), await setImmediate(), [...running.keys()]);

  const stopping = new AbortController();
  void [add('plan 1', 'tomorrow'), add('plan 2', 'tomorrow')];
  expect(await after()).toEqual(['plan 1']);
  const [, stopped] = [add('cycle 1', 'today'), add('stopped', 'today', stopping.signal), add('cycle 2', 'today')];
  void add('asked');
  stopping.abort();
  await expect(stopped).rejects.toBeInstanceOf(CancelledError);
  expect((await after()).sort()).toEqual(['asked', 'cycle 1', 'plan 1']);
  expect((await after('plan 1')).sort()).toEqual(['asked', 'cycle 1']);
  expect(await after('asked')).toEqual(['cycle 1', 'cycle 2']);
  expect(await after('cycle 1')).toEqual(['cycle 2', 'plan 2']);
});

test('the pool turns no live site away, however many are due at once', async () => {
  const { context } = await openTestService();
  const stretch = { startMs: 0, start: { tap: 2 }, quarters: [], measurements: [] } as never;
  const due = Array.from({ length: 2 * MAX_WAITING_TASKS }, () =>
    context.pool.run('reckon', stretch, { lane: 'today' }),
  );
  expect(await Promise.all(due)).toEqual(due.map(() => ({ tap: 2 })));
});
