/**
 * Stands between the independent feeder and the product, as a control system does, so that both speak IEC 104 alone.
 * The feeder starts it as it would start `run`. It turns the feeder's registers into a station's reports, and what it
 * takes from the product's station into the file that the feeder follows.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { answerWith, float, interrogation, sFrame, tag, U, unit, wireClient, wireStation } from '../support/iec104.ts';

const [, sitePath, forecast, , dataDir, , outbox, , mapPath] = process.argv.slice(2);
const [site, { port, registers, clock }] = [sitePath, mapPath].map((path) => JSON.parse(readFileSync(path, 'utf8')));
const nowMs = () => clock.startMs + clock.speed * (Date.now() - clock.wallMs);
const fileOf = (name: string, content: object) => (
  writeFileSync(`${mapPath}.${name}`, JSON.stringify(content)),
  `${mapPath}.${name}`
);

const feeder = connect({ host: '127.0.0.1', port, noDelay: true });
async function readMeters(): Promise<number[]> {
  feeder.write(Buffer.of(0, 1, 0, 0, 0, 6, 1, 3, 0, 0, 0, 2 * registers.length));
  const [reply] = await once(feeder, 'data');
  return registers.map(({ address }) => reply.readFloatBE(9 + 2 * address));
}

let meters = await readMeters();
/** Switches are double points, and the station keeps Beijing time. */
function unitOf(index: number, isReport: boolean) {
  const time = isReport ? tag(new Date(nowMs() + 8 * 3_600_000).toISOString().slice(0, -1)) : '';
  const [types, element] = registers[index].channel.startsWith('closed')
    ? [[3, 31], `0${1 + meters[index]}`]
    : [[13, 36], `${float(meters[index])}00`];
  return unit(types[Number(isReport)], isReport ? 3 : 20, [[0x4001 + index, element + time]]);
}
const station = await wireStation(() => answerWith(...meters.map((_, index) => unitOf(index, false))));

const ids = ['generators', 'storage', 'flexibleLoads', 'compensators'].flatMap((list) =>
  site[list].map(({ id }) => id),
);
const channels = [...ids.flatMap((id) => [`kw:${id}`, `kvar:${id}`]), 'version'];
const product = spawn(
  process.execPath,
  [
    ...[join(import.meta.dirname, '../../bin/feederdesk.js'), 'run', sitePath, forecast, '--data', dataDir, '--json'],
    ...[
      '--iec104',
      fileOf('link', {
        host: '127.0.0.1',
        port: station.port,
        timeZone: 'Asia/Shanghai',
        clock,
        points: registers.map(({ channel }, i) => ({ channel, address: 0x4001 + i })),
      }),
    ],
    ...[
      '--serve-104',
      fileOf('station', { port: 0, points: channels.map((channel, address) => ({ channel, address })) }),
    ],
  ],
  { stdio: ['ignore', 'pipe', 'inherit'] },
);
product.on('exit', (status) => process.exit(status ?? 1));
process.on('SIGTERM', () => product.kill());

const master = await wireClient(JSON.parse((await once(product.stdout, 'data'))[0]).station.port);
const taken: Record<string, number> = {};
mkdirSync(outbox, { recursive: true });
master.onFrame = (hex) => {
  const frame = Buffer.from(hex, 'hex');
  if (hex === U.started) master.send(interrogation());
  if (frame[2] % 2) return;
  master.say(sFrame((frame.readUInt16LE(2) / 2 + 1) % 32_768));
  const stride = { 13: 8, 36: 15 }[frame[6]];
  for (let at = 12; stride && at < frame.length; at += stride)
    taken[channels[frame.readUIntLE(at, 3)]] = frame.readFloatLE(at + 3);
  // A trial's set points are all marked invalid, so the version tells whether there are any.
  if (!taken.version) return;
  const devices = Object.fromEntries(ids.map((id) => [id, { kw: taken[`kw:${id}`], kvar: taken[`kvar:${id}`] }]));
  const day = new Date(nowMs()).toLocaleDateString('sv', { timeZone: site.timeZone });
  writeFileSync(
    join(outbox, 'next'),
    JSON.stringify({ version: taken.version, periods: [{ time: '2000-01-01', end: '2100-01-01', devices }] }),
  );
  renameSync(join(outbox, 'next'), join(outbox, `${day}.json`));
};
master.say(U.start);

setInterval(async () => {
  const before = meters;
  meters = await readMeters();
  const peer = station.peers.at(-1);
  if (peer?.units.length)
    peer.send(...meters.flatMap((value, index) => (value === before[index] ? [] : unitOf(index, true))));
}, 200);
