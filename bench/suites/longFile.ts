import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MINUTE_MS } from '../../src/engine/common/time.ts';
import { lengthOf } from '../../src/engine/series/profiles.ts';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import { isoAtOffset, offsetsOf } from '../../src/engine/series/zone.ts';
import { examplesDir, productDir } from '../../src/main/paths.ts';
import { exampleSite } from '../../test/support/examples.ts';
import { median, report, timed } from '../support.ts';

const DAY = '2018-06-21';
const REPEATS = 21;
const MAX_RATIO = 1.3;

type Spelling = (cells: string[]) => string;

const SPELLINGS: [name: string, header: string, spell: Spelling][] = [
  ['The standard format', 'time,load,pv,wind', (cells) => cells.join()],
  [
    'Local times, day first, decimal commas',
    'time;load;pv;wind',
    ([time, ...values]) =>
      [time.replace(/^(....)-(..)-(..)T(.....).*/, '$3.$2.$1 $4'), ...values.map((one) => one.replace('.', ','))].join(
        ';',
      ),
  ],
];

/** The quarter-hours of 2018. */
function yearRows(): string[][] {
  const site = exampleSite();
  const profiles = syntheticProfiles(site, '2018-01-01', '2018-12-31', 'forecast');
  const offsetAt = offsetsOf(site.timeZone);
  return Array.from({ length: lengthOf(profiles) }, (_, i) => {
    const timeMs = profiles.startMs + i * profiles.stepMinutes * MINUTE_MS;
    const values = ['load', 'pv', 'wind'].map((name) => profiles.columns[name][i].toFixed(4));
    return [isoAtOffset(timeMs, offsetAt(timeMs)), ...values];
  });
}

/** The files take turns, after a round that fills Node's cache of compiled code. */
async function planFromEach(folder: string, contents: string[]): Promise<{ ms: number; cost: number }[]> {
  const runs = contents.map((content, i) => {
    const path = join(folder, `${i}.csv`);
    writeFileSync(path, content);
    return { path, timesMs: [] as number[], output: '' };
  });
  const command = [join(folder, 'bin/feederdesk.js'), 'plan', join(examplesDir, 'ieee33.json'), '--day', DAY, '--json'];
  const plan = (path: string) =>
    execFileSync(process.execPath, [...command, path], { encoding: 'utf8', stdio: 'pipe' });
  for (let round = 0; round <= REPEATS; round++)
    for (const run of runs) run.timesMs.push(await timed(() => (run.output = plan(run.path))));
  return runs.map(({ timesMs, output }) => ({ ms: median(timesMs.slice(1)), cost: JSON.parse(output).cost }));
}

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'feederdesk-year-file-'));
  try {
    execFileSync(process.execPath, [join(productDir, 'scripts/build.js'), '--out-dir', folder, 'node']);
    const all = yearRows();
    const parts = [all.filter(([time]) => time.startsWith(DAY)), all];
    const rows = [];
    for (const [file, header, spell] of SPELLINGS) {
      const contents = parts.map((part) => [header, ...part.map(spell), ''].join('\n'));
      const [day, year] = await planFromEach(folder, contents);
      rows.push({
        file,
        'a day, ms': day.ms.toFixed(0),
        'a year, ms': year.ms.toFixed(0),
        ratio: (year.ms / day.ms).toFixed(2),
        target: `at most ${MAX_RATIO}, at the same cost`,
        met: year.ms / day.ms <= MAX_RATIO && year.cost === day.cost,
      });
    }
    report(`The built command \`plan\`, from a day's file and from a year's of ${all.length} rows`, rows);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
