import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { InputError } from '../../../../engine/common/inputError.ts';
import { literal, text } from '../../../../engine/common/text.ts';
import { addDays, dayOf, isoTime, quarterStart } from '../../../../engine/common/time.ts';
import { metersNamed } from '../../../../engine/measurements/metering.ts';
import { endMsOf, type Profiles } from '../../../../engine/series/profiles.ts';
import { syntheticProfiles } from '../../../../engine/series/synthetic.ts';
import type { Site } from '../../../../engine/site/schema.ts';
import { writeUserFile } from '../../../files/userFile.ts';
import { strangerIn } from '../../../telemetry/folder/likeness.ts';
import { LOOPBACK } from '../../../telemetry/host.ts';
import { type LinkFile } from '../../../telemetry/modbus/linkFile.ts';
import { serveRegisters } from '../../../telemetry/modbus/server.ts';
import { timeOn } from '../../../telemetry/simulatedClock.ts';
import { Simulator, type FeederNow } from '../../../telemetry/simulator.ts';
import { integerBetween, isoLike, numberBetween, parseFolder, parseList, refuse } from '../flags.ts';
import { tr } from '../language.ts';
import { printJson, printLines, printNote, printTable, untilStopped } from '../output.ts';
import { addProfileFlags, readProfilesArgument } from '../profileFlags.ts';
import { followStation, offerStation } from '../simulate104.ts';
import { readSiteArgument } from '../siteArgument.ts';

const SYNTHETIC_DAYS = 60;
const REPORT_MS = 200;

interface SimulateFlags {
  outbox?: string;
  follow104?: string;
  iec104Map?: string;
  iec104Port: number;
  port: number;
  speed: number;
  start?: number;
  map?: string;
  meters?: string[];
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('simulate')
    .description(
      tr(
        'play a feeder on loopback, as a Modbus TCP server or an IEC 104 station, following the set points',
        '在本机回环地址上以 Modbus TCP 服务器或 IEC 104 子站仿真馈线，按设定值运行',
      ),
    )
    .argument('<SITE>', tr('the site file', '站点文件'))
    .argument(
      '[ACTUALS]',
      tr('the load, PV and wind to play (default: synthetic)', '要仿真的负荷、光伏和风电（默认：合成数据）'),
    )
    .option(
      '--outbox <FOLDER>',
      tr('the outbox whose set points the feeder follows', '输出目录，馈线按其中的设定值运行'),
      parseFolder,
    )
    .addOption(
      new Option(
        '--follow-104 <FILE>',
        tr(
          'take the set points over IEC 104 instead: the file that run --serve-104 is given',
          '改为经 IEC 104 读取设定值：即 run --serve-104 所用的文件',
        ),
      ).conflicts('outbox'),
    )
    .option(
      '--port <N>',
      tr('the loopback port; 0 picks a free one', '本机回环端口；0 表示自动选择'),
      integerBetween(0, 65_535),
      0,
    )
    .option(
      '--speed <X>',
      tr('how many times as fast as the wall clock', '相对于实际时间的倍速'),
      numberBetween(1, 3600),
      1,
    )
    .option(
      '--start <TIME>',
      tr(
        'ISO 8601 with an offset (default: now, or the start of ACTUALS)',
        '带 UTC 偏移的 ISO 8601 时间（默认：当前时间，或实测数据的起点）',
      ),
      parseTime,
    )
    .option(
      '--meters <CHANNEL,…>',
      tr(
        'the channels to offer (default: load, PV, wind and the usual meters)',
        '要提供的量测项（默认：负荷、光伏、风电和常用量测）',
      ),
      parseList,
    )
    .option(
      '--map <FILE>',
      tr(
        'write the address, register map and clock here, for run --modbus',
        '将地址、寄存器映射和时钟写入该文件，供 run --modbus 使用',
      ),
    )
    .option(
      '--iec104-map <FILE>',
      tr(
        'play an IEC 104 station too, and write its link file here, for run --iec104',
        '同时仿真 IEC 104 子站，并将其链路文件写到此处，供 run --iec104 使用',
      ),
    )
    .option(
      '--iec104-port <N>',
      tr("that station's loopback port; 0 picks a free one", '该子站的本机回环端口；0 表示自动选择'),
      integerBetween(0, 65_535),
      0,
    )
    .option('--json', tr('print that map', '以 JSON 输出该映射'));
  addProfileFlags(command).action(simulate);
}

function parseTime(value: string): number {
  const time = isoLike(value);
  const timeMs = /^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:\d\d)$/.test(time) ? Date.parse(time) : NaN;
  if (!Number.isNaN(timeMs)) return timeMs;
  return refuse(
    'Give a time such as 2018-06-21T10:00:00+02:00.',
    '请给出带 UTC 偏移的时间，如 2018-06-21T10:00:00+08:00。',
  );
}

function startOf(site: Site, actuals: Profiles, wantedMs: number | undefined): number {
  const holds = (timeMs: number): boolean => timeMs >= actuals.startMs && timeMs < endMsOf(actuals);
  if (wantedMs === undefined) return holds(Date.now()) ? Date.now() : actuals.startMs;
  if (holds(wantedMs)) return wantedMs;
  const [from, to] = [actuals.startMs, endMsOf(actuals)].map((timeMs) => isoTime(timeMs, site.timeZone));
  throw new InputError({
    code: 'simulate.startOutside',
    place: literal('--start'),
    cause: text(`The profiles run from ${from} to ${to}.`, `曲线的时间范围为 ${from} 至 ${to}。`),
    cure: text('Choose a time within them.', '请选择该范围内的时间。'),
  });
}

function portRefused(flag: string, port: number, { code }: NodeJS.ErrnoException): never {
  throw new InputError({
    code: 'simulate.port',
    place: literal(`${flag} ${port}`),
    cause: text(`This port cannot be used (${code}).`, `无法使用该端口（${code}）。`),
    cure: text('Choose another, or 0 for a free one.', '请改用其他端口，或用 0 自动选择。'),
  });
}

async function simulate(
  sitePath: string,
  actualsPath: string | undefined,
  flags: SimulateFlags,
  command: Command,
): Promise<void> {
  if (flags.outbox === undefined && flags.follow104 === undefined)
    command.error(
      tr(
        "error: required option '--outbox <FOLDER>' not specified, nor '--follow-104 <FILE>'",
        '错误：须指定 --outbox 或 --follow-104。',
      ),
    );
  const stopped = untilStopped();
  const site = await readSiteArgument(sitePath);
  const firstDay = dayOf(flags.start ?? Date.now(), site.timeZone);
  const actuals = actualsPath
    ? await readProfilesArgument(actualsPath, flags, { site, kind: 'actuals' })
    : syntheticProfiles(site, firstDay, addDays(firstDay, SYNTHETIC_DAYS), 'actuals');
  const clock = { startMs: startOf(site, actuals, flags.start), wallMs: Date.now(), speed: flags.speed };
  const channels = flags.meters && metersNamed(site, flags.meters, '--meters');
  if (channels?.length === 0)
    command.error(tr('error: --meters names no channel', '错误：--meters 未指定任何量测项。'));
  const nowMs = (): number => timeOn(clock);
  const outbox = flags.outbox && resolve(flags.outbox);
  const reader = flags.follow104 === undefined ? undefined : followStation(flags.follow104, site, nowMs);
  const closers: (() => unknown)[] = [() => reader?.close()];
  try {
    const simulator = new Simulator({
      site,
      actuals,
      channels,
      nowMs,
      outbox: outbox ?? ((ms) => reader?.ordersAt(ms)),
    });
    const server = await serveRegisters(flags.port, () => simulator.table()).catch((error) =>
      portRefused('--port', flags.port, error),
    );
    closers.push(server.close);
    if (flags.iec104Map !== undefined)
      closers.push(
        await offerStation(flags.iec104Map, flags.iec104Port, simulator, site, clock).catch((error) =>
          error instanceof InputError ? Promise.reject(error) : portRefused('--iec104-port', flags.iec104Port, error),
        ),
      );
    const { registers } = simulator;
    const link: LinkFile = { host: LOOPBACK, port: server.port, pollSeconds: 60, timeoutMs: 3000, registers, clock };
    if (flags.map) writeUserFile(flags.map, `${JSON.stringify(link, null, 2)}\n`, true);
    if (flags.json) printJson(link);
    else printMap(link);
    await playUntil(stopped, simulator, site, endMsOf(actuals), outbox);
  } finally {
    for (const close of closers) await close();
  }
}

function printMap({ host, port, registers }: LinkFile): void {
  printLines(
    tr(
      `Modbus TCP on ${host}:${port}: any unit id, function 3 or 4, float32, high word first. Ctrl+C stops.`,
      `Modbus TCP 地址 ${host}:${port}：任意单元标识，功能码 3 或 4，float32，高字在前。按 Ctrl+C 停止。`,
    ),
  );
  printTable(
    [tr('address', '地址'), tr('channel', '量测项')],
    registers.map(({ address, channel }) => [address, channel]),
  );
}

function strangerNote(outbox: string, site: Site): string | undefined {
  let name: string | undefined;
  try {
    name = strangerIn(outbox, site);
  } catch {
    // A folder that cannot be read gives no set points either.
  }
  return (
    name &&
    tr(
      `Note: ${outbox} is the outbox of another site, "${name}". The simulated feeder follows its set points all the same; if that is not meant, name another with --outbox.`,
      `注意：${outbox} 是另一个站点“${name}”的输出目录，仿真馈线仍按其中的设定值运行。如非本意，请用 --outbox 指定其他目录。`,
    )
  );
}

/** Tells of each quarter-hour and each new schedule, until stopped or the profiles end. */
async function playUntil(
  stopped: Promise<void>,
  simulator: Simulator,
  site: Site,
  endMs: number,
  outbox: string | undefined,
): Promise<void> {
  const ended = Promise.withResolvers<undefined>();
  let told = '';
  let toldNote: string | undefined;
  const timer = setInterval(() => {
    const now = simulator.now();
    if (now.timeMs >= endMs) return ended.resolve(undefined);
    const moment = `${quarterStart(now.timeMs)} ${now.version}`;
    if (moment === told) return;
    const note = outbox && strangerNote(outbox, site);
    if (note && note !== toldNote) printNote(note);
    printNote(lineOf(site, now));
    [told, toldNote] = [moment, note];
  }, REPORT_MS);
  await Promise.race([stopped, ended.promise]);
  clearInterval(timer);
}

function lineOf({ timeZone }: Site, { timeMs, version, gridKw, minVoltagePu, maxVoltagePu }: FeederNow): string {
  const schedule = version === null ? tr('no schedule', '无计划') : tr(`version ${version}`, `第 ${version} 版`);
  const voltage = tr(
    `${minVoltagePu.toFixed(4)} to ${maxVoltagePu.toFixed(4)} pu`,
    `${minVoltagePu.toFixed(4)} 至 ${maxVoltagePu.toFixed(4)} pu`,
  );
  const state = Number.isNaN(gridKw)
    ? tr(`the voltage has collapsed, ${schedule}`, `电压崩溃，${schedule}`)
    : tr(
        `import ${gridKw.toFixed(0)} kW, ${voltage}, ${schedule}`,
        `购电功率 ${gridKw.toFixed(0)} kW，电压 ${voltage}，${schedule}`,
      );
  return `${isoTime(timeMs, timeZone)}  ${state}`;
}
