import type { z } from 'zod';
import { checkInput } from '../../../engine/common/checkInput.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readJsonFile } from '../../files/jsonFile.ts';
import { clockSchema, type SimulatedClock } from '../simulatedClock.ts';
import { iec104LinkSchema, pointListFaults, throwFaults, type Iec104Link } from './pointList.ts';

const linkFileSchema = iec104LinkSchema.extend({ clock: clockSchema.optional() });

export type Iec104File = z.input<typeof linkFileSchema>;

/** The settings replace every stored link, and are empty if there is no file. `clocks` are those that the files name. */
export function readIec104Files(
  paths: string[],
  site: Site,
): { settings: { readsIec104?: true; iec104?: Iec104Link[] }; clocks: SimulatedClock[] } {
  const mapped = new Set<string>();
  const files = paths.map((path) =>
    readJsonFile(path, (json) => {
      const { clock, ...link } = checkInput(linkFileSchema, json, 'IEC 104');
      throwFaults(pointListFaults(site, link.points, mapped));
      return { link, clock };
    }),
  );
  return {
    settings: files.length ? { readsIec104: true, iec104: files.map(({ link }) => link) } : {},
    clocks: files.flatMap(({ clock }) => clock ?? []),
  };
}
