import { expect, test } from 'vitest';
import { SliceOrder, type StoredRun } from '../../../../src/main/telemetry/folder/sliceOrder.ts';

const file = {
  ...{ channels: [], qualityNames: [], firstPresent: 5, skipped: { count: 0 } },
  slices: [...'abcdefg'].map((digest) => ({ packed: new Uint8Array(), digest, sharesTime: digest === 'c' })),
};

function take(count: number, earlier?: StoredRun) {
  const order = new SliceOrder(file, earlier);
  let taken = '';
  while (!order.isDone && taken.length < count) taken += order.take().digest;
  return { taken, run: order.storedRun };
}

test('the present goes first, then the history backwards, but rows of one time in their own order', () => {
  expect(take(7)).toEqual({ taken: 'fgedbca', run: { digest: 'f', count: 6 } });
});

test('after a stop, only what is not known to be stored is left', () => {
  expect(take(7, take(5).run).taken).toBe('gbca');
  expect(take(7, { digest: 'of another file', count: 4 }).taken).toBe('fgedbca');
});
