import type { z } from 'zod';
import { checkInput } from '../../../engine/common/checkInput.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readJsonFile } from '../../files/jsonFile.ts';
import { clockSchema, type SimulatedClock } from '../simulatedClock.ts';
import { checkRegisterMap, modbusLinkSchema, type ModbusSettings } from './registerMap.ts';

const linkFileSchema = modbusLinkSchema.extend({ clock: clockSchema.optional() });

export type LinkFile = z.output<typeof linkFileSchema>;

/** The settings replace every stored link, and are empty if there is no file. `clocks` are those that the files name. */
export function readModbusFiles(
  paths: string[],
  site: Site,
): { settings: Partial<ModbusSettings>; clocks: SimulatedClock[] } {
  const mapped = new Set<string>();
  const files = paths.map((path) =>
    readJsonFile(path, (json) => {
      const { clock, ...link } = checkInput(linkFileSchema, json, 'register map');
      checkRegisterMap(site, link, mapped);
      return { link, clock };
    }),
  );
  const [modbus, ...moreModbus] = files.map(({ link }) => link);
  return {
    settings: files.length ? { readsModbus: true, modbus, moreModbus } : {},
    clocks: files.flatMap(({ clock }) => clock ?? []),
  };
}
