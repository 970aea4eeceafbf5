import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { examplesDir, productDir } from '../../src/main/paths.ts';
import { readDatabase } from '../../src/main/store/database.ts';
import { readFileProgress } from '../../src/main/store/fileProgress.ts';
import { tempFolder } from '../support/tempFolder.ts';

const PATIENCE = { timeout: 120_000, interval: 20 };

test('`run`, killed twice while it reads a file, sets that file aside at its next start', async () => {
  const [dataDir, watch] = [tempFolder(), tempFolder()];
  const rows = Array.from({ length: 200_000 }, (_, i) => `${new Date(1.7e12 + i * 60_000).toISOString()},0.${i}\n`);
  writeFileSync(join(watch, 'log.csv'), `time,load\n${rows.join('')}`);
  const openTry = () => readDatabase(dataDir, (db) => readFileProgress(db, 1, 'log.csv').tries?.openIn);

  async function start() {
    const command = [join(productDir, 'src/main/hosts/cli/main.ts'), 'run', join(examplesDir, 'ieee33.json')];
    const child = spawn(process.execPath, [...command, '--data', dataDir, '--watch', watch, '--json']);
    const closed = once(child, 'close');
    const kill = async () => void (child.kill('SIGKILL'), await closed);
    onTestFinished(kill);
    let said = '';
    child.stderr.on('data', (chunk) => (said += chunk));
    await once(child.stdout, 'data');
    return { kill, said: () => said };
  }

  for (let kills = 0, before: string | undefined; kills < 2; kills++, before = openTry()) {
    const { kill } = await start();
    await expect.poll(openTry, PATIENCE).not.toBe(before);
    await kill();
  }
  const { said } = await start();
  await expect.poll(said, PATIENCE).toContain('"log.csv" was set aside');
  expect([join(watch, 'log.csv'), join(watch, 'rejected/log.csv')].map(existsSync)).toEqual([false, true]);
});
