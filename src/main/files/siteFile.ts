import { dirname, isAbsolute, join } from 'node:path';
import type { OpenFile } from '../../engine/formats/network/readNetwork.ts';
import { readSite, type ReadSite } from '../../engine/formats/site/readSite.ts';
import type { Purpose } from '../../engine/site/parse.ts';
import type { Site } from '../../engine/site/schema.ts';
import { openPath, readNetworkFiles } from './networkFile.ts';

/** A network path is relative to the site file, and may have been written on Windows. */
export function readOpenSite(file: OpenFile, purpose: Purpose): Promise<ReadSite> {
  const open = (path: string): OpenFile =>
    openPath(isAbsolute(path) ? path : join(dirname(file.name), ...path.split('\\')));
  return readSite(file, (paths) => readNetworkFiles(paths.map(open), purpose), purpose);
}

/** A site that can be planned, with its network inline. */
export async function readSiteFile(path: string): Promise<Site> {
  return (await readOpenSite(openPath(path), 'planning')).site;
}
