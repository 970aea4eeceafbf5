// Stores records for ever through the product's own code, and prints a line for each that was acknowledged.
import { readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { Measurement } from '../../../src/engine/measurements/measurement.ts';
import type { Context } from '../../../src/main/service/core/context.ts';
import { approveSchedule, proposeSchedule } from '../../../src/main/service/plans/approval.ts';
import { saveProfiles } from '../../../src/main/service/series/profiles.ts';
import { saveSiteByName } from '../../../src/main/service/sites/sites.ts';
import { writeBackup } from '../../../src/main/store/backup.ts';
import { openDatabase } from '../../../src/main/store/database.ts';
import { addMeasurements } from '../../../src/main/store/measurements.ts';

const [dataDir, round, channels] = process.argv.slice(2);
const solved = JSON.parse(readFileSync(join(dataDir, 'solved.json'), 'utf8'));
const { site, horizon } = solved.problem;
const acknowledge = (...words: unknown[]) => writeSync(1, `${words.join(' ')}\n`);

acknowledge('opening');
const context = { db: openDatabase(dataDir), dataDir, nowMs: Date.now, emit: () => undefined } as unknown as Context;
// Far more often than usual, so that kills also land in checkpoints.
context.db.pragma('wal_autocheckpoint = 40');

for (let serial = 1_000_000 * Number(round); ; serial++) {
  const { id: siteId, versionId: siteVersionId } = saveSiteByName(context, { ...site, voltageWeightKwPerPu: serial });
  acknowledge('site', siteVersionId, serial);

  const columns = { load: new Float64Array(24).fill(serial) };
  const profiles = { startMs: horizon.timesMs[0], stepMinutes: 60, columns };
  const { id: forecastId } = saveProfiles(context, { siteId, kind: 'forecast', name: 'forecast.csv', profiles });
  acknowledge('forecast', forecastId, serial);

  const { id } = proposeSchedule(context, { ...solved, siteVersionId, forecastId, kind: 'plan', details: { serial } });
  acknowledge('schedule', id, serial);

  approveSchedule(context, id, { operator: 'Operator A', note: String(serial) });
  acknowledge('approval', id, serial);

  const row = {
    quantity: 'profile',
    timeMs: serial,
    spanMs: 0,
    value: serial,
    source: 'typed',
    quality: 'good',
    receivedMs: 0,
  };
  addMeasurements(
    context.db,
    siteId,
    Array.from({ length: Number(channels) }, (_, i) => ({ ...row, name: `load${i}` }) as Measurement),
  );
  acknowledge('measurement', serial, serial);

  if (serial % 3 === 0 && Number(round) % 5 === 0) writeBackup(dataDir, join(dataDir, 'copy.sqlite'));
}
