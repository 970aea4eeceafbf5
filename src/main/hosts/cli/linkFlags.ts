import type { Command } from 'commander';
import { CLOCK_TOLERANCE_MS } from '../../../engine/measurements/quality.ts';
import type { Site } from '../../../engine/site/schema.ts';
import type { LiveSettings } from '../../service/live/settings.ts';
import type { StationFile } from '../../telemetry/iec104/stationFile.ts';
import { timeOn, type SimulatedClock } from '../../telemetry/simulatedClock.ts';
import { tr } from './language.ts';
import { printNote } from './output.ts';

export interface LinkFlags {
  modbus?: string[];
  iec104?: string[];
  serve104?: string;
}

const repeated = (path: string, earlier: string[] = []): string[] => [...earlier, path];

export const addLinkFlags = (command: Command): Command =>
  command
    .option(
      '--modbus <FILE>',
      tr(
        'a Modbus TCP address and register map, as JSON; repeat it for each link',
        'Modbus TCP 地址和寄存器映射，JSON 格式；每条链路指定一次',
      ),
      repeated,
    )
    .option(
      '--iec104 <FILE>',
      tr(
        'an IEC 104 station to read and its point list, as JSON; repeat it for each link',
        '要读取的 IEC 104 子站及其点表，JSON 格式；每条链路指定一次',
      ),
      repeated,
    )
    .option(
      '--serve-104 <FILE>',
      tr(
        'serve the set points as a read-only IEC 104 station, with this address and point list',
        '以只读的 IEC 104 子站提供设定值，地址和点表见该文件',
      ),
    );

interface Links {
  settings: Partial<LiveSettings>;
  station?: StationFile;
  clock?: SimulatedClock;
}

/** The links of one protocol replace the stored ones of that protocol. */
export async function readLinkFlags(flags: LinkFlags, site: Site): Promise<Links> {
  const [{ readModbusFiles }, { readIec104Files }, { readStationFile }] = await Promise.all([
    import('../../telemetry/modbus/linkFile.ts'),
    import('../../telemetry/iec104/linkFile.ts'),
    import('../../telemetry/iec104/stationFile.ts'),
  ]);
  const modbus = readModbusFiles(flags.modbus ?? [], site);
  const iec104 = readIec104Files(flags.iec104 ?? [], site);
  const clocks = [...modbus.clocks, ...iec104.clocks];
  const [clock] = clocks;
  if (clocks.some((one) => one.speed !== clock.speed || Math.abs(timeOn(one) - timeOn(clock)) > CLOCK_TOLERANCE_MS))
    printNote(
      tr(
        'Note: the link files name simulated clocks that disagree. The first is used.',
        '注意：各链路文件的仿真时钟不一致，采用第一个。',
      ),
    );
  return {
    settings: { ...modbus.settings, ...iec104.settings },
    station: flags.serve104 === undefined ? undefined : readStationFile(flags.serve104, site),
    clock: clocks.at(0),
  };
}
