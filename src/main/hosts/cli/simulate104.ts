import { InputError } from '../../../engine/common/inputError.ts';
import { literal, text } from '../../../engine/common/text.ts';
import { clamp } from '../../../engine/common/numbers.ts';
import { listLabels } from '../../../engine/measurements/channels.ts';
import { findOrderChannel, orderChannelsOf } from '../../../engine/realtime/orderChannels.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { writeUserFile } from '../../files/userFile.ts';
import { LOOPBACK } from '../../telemetry/host.ts';
import type { Iec104File } from '../../telemetry/iec104/linkFile.ts';
import { SetPointReader } from '../../telemetry/iec104/setPointReader.ts';
import { playStation } from '../../telemetry/iec104/simulatedStation.ts';
import { readStationFile } from '../../telemetry/iec104/stationFile.ts';
import { timeOn, type SimulatedClock } from '../../telemetry/simulatedClock.ts';
import type { Simulator } from '../../telemetry/simulator.ts';
import { say, tr } from './language.ts';
import { printNote } from './output.ts';

/** On the simulated clock. */
const REPORT_MS = 10_000;

/** Plays the simulator's meters as a station, writes its link file, and resolves to what closes it. */
export async function offerStation(
  path: string,
  port: number,
  simulator: Simulator,
  { timeZone }: Site,
  clock: SimulatedClock,
): Promise<() => Promise<void>> {
  const { channels } = simulator;
  const values = (): number[] => simulator.now().values;
  const station = await playStation({ channels, values, port, timeZone, nowMs: () => timeOn(clock) });
  const timer = setInterval(station.publish, clamp(REPORT_MS / clock.speed, 250, 1000));
  const close = (): Promise<void> => {
    clearInterval(timer);
    return station.close();
  };
  try {
    const link: Iec104File = {
      host: LOOPBACK,
      port: station.port,
      commonAddress: 1,
      timeZone,
      points: station.points,
      clock,
    };
    writeUserFile(path, `${JSON.stringify(link, null, 2)}\n`, true);
  } catch (error) {
    await close();
    throw error;
  }
  const address = `${LOOPBACK}:${station.port}`;
  printNote(tr(`IEC 104 on ${address}, with the points in ${path}.`, `IEC 104 地址 ${address}，点表见 ${path}。`));
  return close;
}

export function followStation(path: string, site: Site, nowMs: () => number): SetPointReader {
  const station = readStationFile(path, site);
  if (!station.port || !station.points.some(({ channel }) => channel.trim().toLowerCase() === 'version'))
    throw new InputError({
      code: 'simulate.cannotFollow',
      file: path,
      place: literal(station.port ? 'points' : 'port'),
      cause: text(
        'The simulator needs the station\'s port, and its "version" to know when there is a plan.',
        '仿真器需要知道设定值子站的端口，并需要“version”点来判断是否有计划。',
      ),
      cure: text(
        'Name a port other than 0, and add a point for "version".',
        '请指定不为 0 的端口，并添加“version”点。',
      ),
    });
  const channels = orderChannelsOf(site);
  const served = new Set(station.points.map(({ channel }) => findOrderChannel(channels, channel)));
  const missing = listLabels(channels.filter((one) => one.isUsual && one.quantity !== 'heartbeat' && !served.has(one)));
  if (missing)
    printNote(
      tr(
        `Note: ${path} has no point for ${missing}. The simulated devices cannot follow those orders, which will raise alarms.`,
        `注意：${path} 中没有 ${missing} 的点。仿真设备无法执行这些指令，将因此产生告警。`,
      ),
    );
  let told = '';
  return new SetPointReader(site, station, nowMs, (fault) => {
    if (fault.en !== told) printNote(tr('Waiting for the set points. ', '正在等待设定值。') + say(fault));
    told = fault.en;
  });
}
