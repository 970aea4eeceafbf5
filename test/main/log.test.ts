import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { logFiles, openLog } from '../../src/main/log.ts';
import { tempFolder } from '../support/tempFolder.ts';

const entriesOf = (file: string) =>
  readFileSync(file, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

test('an entry is one line, whatever it quotes, and keeps the cause of an error', () => {
  const dataDir = tempFolder();
  openLog(dataDir, () => 0).error('two\nlines', new Error('outer', { cause: new Error('inner') }));
  expect(entriesOf(logFiles(dataDir)[0])).toMatchObject([
    {
      time: '1970-01-01T00:00:00.000Z',
      level: 'error',
      message: 'two\nlines',
      details: expect.stringMatching(/outer.*inner/s),
    },
  ]);
});

test('the log stays within five files and keeps the latest entries in order', () => {
  const dataDir = tempFolder();
  const log = openLog(dataDir);
  for (let entry = 0; entry < 1000; entry++) log.info(String(entry), 'x'.repeat(50_000));
  expect(readdirSync(join(dataDir, 'logs'))).toHaveLength(5);
  for (const file of logFiles(dataDir)) expect(statSync(file).size).toBeLessThan(1.1 * 2 ** 20);
  const kept = logFiles(dataDir)
    .reverse()
    .flatMap(entriesOf)
    .map(({ message }) => Number(message));
  expect(kept).toEqual(kept.map((_, index) => 1000 - kept.length + index));
});

test('a log that cannot be written does not stop the work', () => {
  const dataDir = tempFolder();
  writeFileSync(join(dataDir, 'logs'), '');
  expect(() => openLog(dataDir).warn('lost')).not.toThrow();
});
