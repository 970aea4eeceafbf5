import { zipSync } from 'fflate';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { availableParallelism, release, totalmem } from 'node:os';
import { basename } from 'node:path';
import { logFiles } from '../log.ts';
import { version } from '../paths.ts';
import { freeBytesOf, listBackups } from './backupFolder.ts';
import { databasePath, openUntouched } from './database.ts';
import { schemaVersion } from './migrations.ts';
import { measureUsage } from './usage.ts';

/** Diagnostics matter most when something is broken, so a failure is one more finding. */
function attempt(find: () => unknown): unknown {
  try {
    return find();
  } catch (error) {
    return { error: String(error) };
  }
}

function describeDatabase(path: string, nowMs: number): unknown {
  const bytes = statSync(path).size;
  const db = openUntouched(path);
  const column = (query: string): unknown[] => db.prepare(query).pluck().all();
  const countOf = (table: unknown): unknown =>
    column(`SELECT count(*) FROM "${String(table).replaceAll('"', '""')}"`)[0];
  try {
    return {
      bytes,
      schemaVersion: schemaVersion(db),
      sqlite: column('SELECT sqlite_version()')[0],
      integrity: attempt(() => column('PRAGMA integrity_check(20)')),
      usage: attempt(() => measureUsage(db, nowMs)),
      rows: Object.fromEntries(
        column("SELECT name FROM sqlite_schema WHERE type = 'table'").map((table) => [
          table,
          attempt(() => countOf(table)),
        ]),
      ),
    };
  } finally {
    db.close();
  }
}

/** A zip of the logs and of facts about the machine and the database. It holds no site, series or schedule. */
export function diagnosticsOf(dataDir: string, nowMs: number): Uint8Array {
  const { platform, arch, versions } = process;
  const about = {
    version,
    time: new Date(nowMs).toISOString(),
    runtime: { node: versions.node, electron: versions.electron, timeZoneData: versions.tz },
    machine: { platform, arch, release: release(), cores: availableParallelism(), memoryBytes: totalmem() },
    dataDir,
    freeBytes: attempt(() => freeBytesOf(dataDir)),
    database: attempt(() => describeDatabase(databasePath(dataDir), nowMs)),
    backups: attempt(() => listBackups(dataDir)),
  };
  const logs = logFiles(dataDir).filter(existsSync);
  return zipSync({
    'about.json': Buffer.from(JSON.stringify(about, null, 2)),
    ...Object.fromEntries(logs.map((file) => [`logs/${basename(file)}`, readFileSync(file)])),
  });
}
