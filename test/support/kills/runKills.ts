import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Database } from 'better-sqlite3';
import { plan } from '../../../src/engine/dispatch/plan.ts';
import { horizonOf } from '../../../src/engine/series/horizon.ts';
import { syntheticProfiles } from '../../../src/engine/series/synthetic.ts';
import { examplesDir } from '../../../src/main/paths.ts';
import { isWhole } from '../../../src/main/store/backup.ts';
import { openDatabase } from '../../../src/main/store/database.ts';
import { readMeasurements } from '../../../src/main/store/measurements.ts';
import { readProfiles } from '../../../src/main/store/profiles.ts';
import { readScheduleInputs } from '../../../src/main/store/scheduleContents.ts';
import { readSiteVersion } from '../../../src/main/store/sites.ts';
import { Dice } from '../feeders.ts';
import { readSiteFile } from '../siteFile.ts';
import { withSqlite } from '../storage.ts';

const DAY = '2026-06-18';
/** So many that every third delivery seals the rows, and kills land there too. */
const CHANNELS = 400;

const valueOf = (db: Database, query: string, ...values: unknown[]) =>
  db
    .prepare(query)
    .pluck()
    .get(...values);

/** Each reads back the serial number that the writer put into a record. */
const SERIAL_OF: Record<string, (db: Database, id: number) => unknown> = {
  site: (db, id) => readSiteVersion(db, id).site.voltageWeightKwPerPu,
  forecast: (db, id) => readProfiles(db, id).columns.load[23],
  schedule: (db, id) => readScheduleInputs(db, id).details?.serial,
  approval: (db, id) => Number(valueOf(db, 'SELECT note FROM decisions WHERE schedule_id = ?', id)),
  measurement: (db, id) => readMeasurements(db, 1, id, id + 1)[0]?.value,
};

const count = (rows: string) => `(SELECT count(*) FROM ${rows})`;
const audited = (action: string) => count(`audit WHERE action = '${action}'`);

/** What a record that was half stored would make unequal. */
const EQUAL = [
  [count('site_versions'), audited('site.saved')],
  [count('profiles'), audited('forecast.stored')],
  [count('profiles'), count('profile_days')],
  [count('schedules'), count('schedule_contents')],
  [count('schedules'), audited('schedule.proposed')],
  [count('decisions'), audited('schedule.approved')],
  [count('decisions'), count("schedules WHERE state <> 'proposed'")],
  [`min(1, ${count('decisions')})`, count("schedules WHERE state = 'active'")],
  [
    `${count('measurements')} + (SELECT total(value_count) FROM measurement_blocks)`,
    `${CHANNELS} * (SELECT distinct_times FROM measurement_totals)`,
  ],
];

function check(db: Database, acknowledged: string[]) {
  assert.ok(isWhole(db), 'The integrity check failed.');
  for (const [one, other] of EQUAL)
    assert.ok(valueOf(db, `SELECT ${one} = ${other}`), `Half stored: ${one} <> ${other}`);
  for (const line of acknowledged) {
    const [kind, id, serial] = line.split(' ');
    assert.equal(SERIAL_OF[kind](db, Number(id)), Number(serial), `Lost: ${line}`);
  }
}

async function killOne(dataDir: string, round: number, afterLines: number, delayMs: number): Promise<string[]> {
  const writer = spawn(process.execPath, [join(import.meta.dirname, 'writer.ts'), dataDir, `${round}`, `${CHANNELS}`], {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, NODE_COMPILE_CACHE: join(dataDir, 'compiled') },
  });
  const lines: string[] = [];
  for await (const line of createInterface(writer.stdout)) {
    if (lines.push(line) === afterLines) setTimeout(() => writer.kill('SIGKILL'), delayMs);
  }
  assert.ok(writer.killed, 'The writer stopped by itself.');
  return lines.slice(1);
}

/**
 * Kills a writing process `kills` times at random moments, one time in five while it opens the database. Throws if a
 * record is lost or half stored, and returns how many were acknowledged.
 */
export async function runKills(dataDir: string, kills: number): Promise<number> {
  const site = await readSiteFile(join(examplesDir, 'ieee33.json'));
  const problem = { site, horizon: horizonOf(site, syntheticProfiles(site, DAY, DAY, 'forecast'), DAY, 60) };
  const schedule = await plan(problem, {}, { nowMs: () => 0 });
  writeFileSync(join(dataDir, 'solved.json'), JSON.stringify({ problem, options: {}, schedule }));

  const dice = new Dice(kills);
  const acknowledged: string[] = [];
  for (let round = 1; round <= kills; round++) {
    // Counted in records, so that a busy machine gets as far as an idle one. The first line comes before the opening.
    const afterLines = round % 5 === 1 ? 1 : Math.floor(dice.between(2, 20));
    const lines = await killOne(dataDir, round, afterLines, dice.between(0, 20));
    acknowledged.push(...lines);
    // After odd rounds the next writer meets the log as the kill left it.
    if (round % 2 === 1 && round < kills) continue;
    const db = openDatabase(dataDir);
    check(db, round < kills ? lines : acknowledged);
    db.close();
    const copy = join(dataDir, 'copy.sqlite');
    if (existsSync(copy)) withSqlite(copy, (backup) => check(backup, []));
  }
  return acknowledged.length;
}
