import type { z } from 'zod';
import { checkInput } from '../../../engine/common/checkInput.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readJsonFile } from '../../files/jsonFile.ts';
import { clockSchema, type SimulatedClock } from '../simulatedClock.ts';
import { checkRegisterMap, modbusLinkSchema, type ModbusLink } from './registerMap.ts';

const linkFileSchema = modbusLinkSchema.extend({ clock: clockSchema.optional() });

export type LinkFile = z.output<typeof linkFileSchema>;

export const readLinkFile = (path: string, site: Site): { modbus: ModbusLink; clock?: SimulatedClock } =>
  readJsonFile(path, (json) => {
    const { clock, ...modbus } = checkInput(linkFileSchema, json, 'register map');
    checkRegisterMap(site, modbus);
    return { modbus, clock };
  });
