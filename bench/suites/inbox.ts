import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { utils, write } from '@e965/xlsx';
import { MINUTE_MS } from '../../src/engine/common/time.ts';
import { TABLE_LIMITS } from '../../src/engine/formats/table/limits.ts';
import { channelsOf } from '../../src/engine/measurements/channels.ts';
import { exampleSite } from '../../test/support/examples.ts';
import { report } from '../support.ts';
import type { Taking } from '../takeInbox.ts';

const TAKER = fileURLToPath(new URL('../takeInbox.ts', import.meta.url));
const NOW_MS = Date.parse('2026-06-18T10:00:00+02:00');
/** As long as a screen may take to open. */
const PAUSE_MS = 1000;
/** The cycle looks at the clock four times a second. */
const LATE_MS = 1000;
const PROFILES = ['load', 'pv', 'wind'];
const METERS = channelsOf(exampleSite())
  .map(({ label }) => label)
  .filter((label) => /^(flow|load)K|^amps/.test(label));

interface Shape {
  rows: number;
  names?: string[];
  stepMs?: number;
  endMs?: number;
}

function rowOf(
  { rows, names = PROFILES, stepMs = MINUTE_MS, endMs = NOW_MS }: Shape,
  row: number,
): (string | number)[] {
  const time = `${new Date(endMs - (rows - row) * stepMs).toISOString().slice(0, 19)}+00:00`;
  return [time, ...names.map((_, i) => ((row * 7919 + i * 104_729) % 9973) / 1e4)];
}

const cellsOf = (shape: Shape): (string | number)[][] => [
  ['time', ...(shape.names ?? PROFILES)],
  ...Array.from({ length: shape.rows }, (_, row) => rowOf(shape, row)),
];

const csv = (shape: Shape): string => `${cellsOf(shape).join('\n')}\n`;

const workbook = (shape: Shape, bookType: 'xlsx' | 'biff8'): Uint8Array =>
  write(utils.book_new(utils.aoa_to_sheet(cellsOf(shape), { dense: true })), {
    type: 'buffer',
    bookType,
    compression: true,
  });

interface Case {
  title: string;
  files: () => Record<string, string | Uint8Array>;
  outcome: string;
  values?: number;
  appended?: string;
}

const measured = (
  title: string,
  shape: Shape,
  name = 'log.csv',
  make: (shape: Shape) => string | Uint8Array = csv,
): Case => ({
  title,
  files: () => ({ [name]: make(shape) }),
  outcome: 'measurements',
  values: shape.rows * (shape.names ?? PROFILES).length,
});

const LONG = { rows: 700_000 };
const MOST_ROWS = TABLE_LIMITS.rows - 2;
const WIDE_ROWS = Math.floor(TABLE_LIMITS.cells / (METERS.length + 1)) - 2;
const PART_ROWS = 100_000;
/** Made-up meter readings contradict each other, and estimating from them would be all that is timed. */
const PAST_MS = NOW_MS - 1440 * MINUTE_MS;
const AHEAD_MS = NOW_MS + 2 * 1440 * MINUTE_MS;

const CASES: Case[] = [
  { ...measured('700,000 rows, and one more', LONG), appended: rowOf(LONG, LONG.rows).join() },
  measured('At the row limit', { rows: MOST_ROWS, names: [...PROFILES, 'gridKw'] }),
  measured(`${METERS.length} meters, at the cell limit`, { rows: WIDE_ROWS, names: METERS, endMs: PAST_MS }),
  measured('XLSX, 200,000 rows', { rows: 200_000 }, 'log.xlsx', (shape) => workbook(shape, 'xlsx')),
  measured('XLS, 20,000 rows', { rows: 20_000, names: METERS.slice(0, 5), endMs: PAST_MS }, 'log.xls', (one) =>
    workbook(one, 'biff8'),
  ),
  {
    title: 'Eight files of 100,000 rows',
    files: () =>
      Object.fromEntries(
        Array.from({ length: 8 }, (_, i) => [
          `log${i}.csv`,
          csv({ rows: PART_ROWS, endMs: NOW_MS - (7 - i) * PART_ROWS * MINUTE_MS }),
        ]),
      ),
    outcome: 'measurements',
    values: 8 * PART_ROWS * PROFILES.length,
  },
  {
    title: 'A forecast at the row limit',
    files: () => ({ 'forecast.csv': csv({ rows: MOST_ROWS, endMs: AHEAD_MS }) }),
    outcome: 'forecast',
  },
  {
    title: 'Weather at the row limit',
    files: () => ({ 'weather.csv': csv({ rows: MOST_ROWS, names: ['temperature', 'windSpeed'], endMs: AHEAD_MS }) }),
    outcome: 'forecast',
  },
  {
    title: 'Past the row limit',
    files: () => ({ 'log.csv': csv({ rows: TABLE_LIMITS.rows + 1 }) }),
    outcome: 'rejected',
  },
];

function take({ files, appended }: Case): Taking | undefined {
  const folder = mkdtempSync(join(tmpdir(), 'feederdesk-inbox-'));
  try {
    mkdirSync(join(folder, 'files'));
    for (const [name, content] of Object.entries(files())) writeFileSync(join(folder, 'files', name), content);
    const args = [TAKER, join(folder, 'data'), join(folder, 'files'), String(NOW_MS), appended ?? ''];
    const { status, stdout } = spawnSync(process.execPath, ['--max-old-space-size=512', ...args], {
      encoding: 'utf8',
      timeout: 5 * MINUTE_MS,
    });
    return status === 0 ? (JSON.parse(stdout) as Taking) : undefined;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const seconds = (ms: number | undefined): string => (ms === undefined ? '' : (ms / 1000).toFixed(1));

/** `INBOX_CASE` picks the cases whose titles hold that text. */
export async function run(): Promise<void> {
  const rows = CASES.filter(({ title }) => title.includes(process.env.INBOX_CASE ?? '')).map((one) => {
    const taking = take(one);
    if (!taking) return { files: one.title, outcome: 'crashed', met: false };
    const { outcomes, newValues, longestPauseMs, lateMs, idleLateMs } = taking;
    const isWhole = outcomes.every((outcome) => outcome === one.outcome) && newValues === (one.values ?? 0);
    return {
      files: one.title,
      outcome: one.values ? `${newValues} values` : outcomes[0],
      'time, s': seconds(taking.takenMs),
      'added row, s': seconds(taking.grownMs),
      'small file, s': seconds(taking.smallMs),
      'RSS before, MB': taking.idleMb,
      'peak RSS, MB': taking.peakMb,
      'longest pause, ms': Math.round(longestPauseMs),
      'cycle late, ms': Math.round(lateMs),
      'with no file, ms': Math.round(idleLateMs),
      met: isWhole && longestPauseMs < PAUSE_MS && lateMs < LATE_MS,
    };
  });
  report(
    `Large files in the watched folder, with a 512 MB heap and one solver thread (targets: every value stored, pause < ${PAUSE_MS} ms, cycle < ${LATE_MS} ms late)`,
    rows,
  );
}
