import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runKills } from '../../test/support/kills/runKills.ts';
import { report } from '../support.ts';

const KILLS = 200;

export async function run(): Promise<void> {
  const dataDir = mkdtempSync(join(tmpdir(), 'feederdesk-kills-'));
  try {
    const outcome = await runKills(dataDir, KILLS).then(
      (acknowledged) => ({ result: `all ${acknowledged} acknowledged records kept`, met: acknowledged > 0 }),
      (error: Error) => ({ result: error.message, met: false }),
    );
    const target = 'none lost or half stored; integrity check passes';
    report('Kills at random moments during writes', [{ kills: KILLS, target, ...outcome }]);
  } finally {
    rmSync(dataDir, { recursive: true, force: true });
  }
}
