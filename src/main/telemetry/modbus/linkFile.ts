import type { z } from 'zod';
import { checkInput } from '../../../engine/common/checkInput.ts';
import { InputError } from '../../../engine/common/inputError.ts';
import { literal, text } from '../../../engine/common/text.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readJsonFile } from '../../files/jsonFile.ts';
import { clockSchema, type SimulatedClock } from '../simulatedClock.ts';
import { faultsOfLinks, MAX_MODBUS_LINKS, modbusLinkSchema, type ModbusSettings } from './registerMap.ts';

const linkFileSchema = modbusLinkSchema.extend({ clock: clockSchema.optional() });

export type LinkFile = z.output<typeof linkFileSchema>;

/** The settings replace every stored link, and are empty if there is no file. `clocks` are those that the files name. */
export function readModbusFiles(
  paths: string[],
  site: Site,
): { settings: Partial<ModbusSettings>; clocks: SimulatedClock[] } {
  if (paths.length > MAX_MODBUS_LINKS)
    throw new InputError({
      code: 'modbus.links',
      place: literal('--modbus'),
      cause: text(`A site has at most ${MAX_MODBUS_LINKS} links.`, `一个站点最多有 ${MAX_MODBUS_LINKS} 条链路。`),
      cure: text('Reach some of the devices through a gateway.', '请通过网关接入部分设备。'),
    });
  const files = paths.map((path) => {
    const { clock, ...link } = readJsonFile(path, (json) => checkInput(linkFileSchema, json, 'register map'));
    return { link, clock };
  });
  const links = files.map(({ link }) => link);
  const faults = faultsOfLinks(site, links).flatMap((own, i) => own.map((fault) => ({ ...fault, file: paths[i] })));
  if (faults.length) throw new InputError(faults);
  const [modbus, ...moreModbus] = links;
  return {
    settings: files.length ? { readsModbus: true, modbus, moreModbus } : {},
    clocks: files.flatMap(({ clock }) => clock ?? []),
  };
}
