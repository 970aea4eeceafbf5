import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { publishWritten } from './durableFile.ts';

const pathOf = (dataDir: string): string => join(dataDir, 'stations.json');

/**
 * By site uid: whether its station is on, and where it listens. This is a file beside the database, so that no backup,
 * which the console's page can upload, opens a port. A file that cannot be read leaves every station off.
 */
export function readStationSwitches(dataDir: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(readFileSync(pathOf(dataDir), 'utf8')) };
  } catch {
    return {};
  }
}

export function saveStationSwitch(dataDir: string, siteUid: string, value: object): void {
  const switches = { ...readStationSwitches(dataDir), [siteUid]: value };
  publishWritten(pathOf(dataDir), (partial) => writeFileSync(partial, `${JSON.stringify(switches, null, 2)}\n`));
}
