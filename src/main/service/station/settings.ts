import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { addressOf } from '../../../engine/common/address.ts';
import { InputError } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import { readSetting, writeSetting } from '../../store/database.ts';
import { placeOf, siteIdOfUid, siteUidOf } from '../../store/siteFolders.ts';
import { currentSite, readSiteSummary } from '../../store/sites.ts';
import { readStationSwitches, saveStationSwitch } from '../../store/stationSwitches.ts';
import { LOOPBACK } from '../../telemetry/host.ts';
import { isLoopback } from '../../telemetry/iec104/peers.ts';
import {
  checkListening,
  checkServedPoints,
  listeningSchema,
  servingSchema,
  type Listening,
  type StationFile,
} from '../../telemetry/iec104/stationFile.ts';
import { record, type Context } from '../core/context.ts';

export type StationSettings = StationFile & { isOn: boolean };

const switchSchema = listeningSchema.extend({ isOn: z.boolean().default(false), switchedIn: z.string().optional() });

/** What the console's page may change. */
export const pageSettingsSchema = servingSchema.extend({ isOn: z.boolean(), port: z.int().min(0).max(65_535) });

/** `isElsewhere`: it was switched on in another data folder, of which this is a copy or the successor, and so is off. */
type Switch = Listening & { isOn: boolean; isElsewhere: boolean };

/** By site. What was stored by other hands than ours counts as nothing. */
export function stationSwitchesOf({ db, dataDir }: Context): Map<number, Switch> {
  const switches = new Map<number, Switch>();
  for (const [uid, value] of Object.entries(readStationSwitches(dataDir))) {
    const [siteId, stored] = [siteIdOfUid(db, uid), switchSchema.safeParse(value).data];
    if (siteId === undefined || !stored) continue;
    const { isOn, switchedIn, ...listening } = stored;
    const isHere = switchedIn === placeOf(dataDir);
    switches.set(siteId, { ...listening, isOn: isOn && isHere, isElsewhere: isOn && !isHere });
  }
  return switches;
}

export function stationSettingsOf(context: Context, siteId: number): StationSettings {
  const serving = servingSchema.safeParse(readSetting(context.db, `live.${siteId}.station`)).data;
  const { isOn, host, port, allowedPeers } = stationSwitchesOf(context).get(siteId) ?? switchSchema.parse({});
  return { ...(serving ?? servingSchema.parse({ points: [] })), host, port, allowedPeers, isOn };
}

const isEverywhere = (host: string): boolean => /^[0:.]+$/.test(host);

/** A site that waited for another's port would get it some day, and that site's control system its set points. */
function checkPortIsFree(context: Context, siteId: number, { host, port }: Listening): void {
  for (const [otherId, other] of stationSwitchesOf(context)) {
    const isSameHost = other.host === host || isEverywhere(host) || isEverywhere(other.host);
    if (otherId === siteId || !other.isOn || port === 0 || other.port !== port || !isSameHost) continue;
    const { name } = readSiteSummary(context.db, otherId);
    throw new InputError({
      code: 'station.portTaken',
      place: text('port', '端口'),
      path: ['port'],
      cause: text(`The station of "${name}" has the port ${port}.`, `站点“${name}”的设定值子站已使用端口 ${port}。`),
      cure: text('Give each site a port of its own.', '请为每个站点指定不同的端口。'),
    });
  }
}

function summaryOf(settings: StationSettings): Text {
  const { isOn, allowedPeers, points } = settings;
  const peers = allowedPeers.length
    ? text(allowedPeers.join(', '), allowedPeers.join('、'))
    : text('this computer', '本机');
  return text(
    `Set the IEC 104 station for set points: ${isOn ? 'on' : 'off'}, at ${addressOf(settings)}, for ${peers.en}, with ${points.length} point${points.length === 1 ? '' : 's'}.`,
    `已设置 IEC 104 设定值子站：${isOn ? '启用' : '停用'}，地址 ${addressOf(settings)}，允许的对端：${peers.zh}，共 ${points.length} 个点。`,
  );
}

function save(context: Context, siteId: number, settings: StationSettings, by: Signature): void {
  const { db, dataDir } = context;
  const before = stationSettingsOf(context, siteId);
  const isSame = JSON.stringify(before) === JSON.stringify({ ...before, ...settings, timeZone: settings.timeZone });
  if (isSame && !stationSwitchesOf(context).get(siteId)?.isElsewhere) return;
  const { isOn, host, port, allowedPeers, ...serving } = settings;
  checkListening(settings);
  if (isOn) checkPortIsFree(context, siteId, settings);
  if (!isDeepStrictEqual(serving.points, before.points)) checkServedPoints(currentSite(db, siteId), serving.points);
  if (isOn && !serving.points.length)
    throw new InputError({
      code: 'station.noPoints',
      place: text('point list', '点表'),
      path: ['points'],
      cause: text('The station has no points to serve.', '设定值子站没有任何点。'),
      cure: text('Add points before you switch it on.', '请先添加点，再启用。'),
    });
  record(context, (announce) => {
    writeSetting(db, `live.${siteId}.station`, serving);
    appendAudit(db, { ...by, timeMs: context.nowMs(), siteId, action: 'live.settings', summary: summaryOf(settings) });
    saveStationSwitch(dataDir, siteUidOf(db, siteId), { isOn, host, port, allowedPeers, switchedIn: placeOf(dataDir) });
    announce({ type: 'changed', subject: 'live', siteId });
  });
}

/** For the command line and the desktop's own dialog: it may name any address, and switches the station on. */
export const saveStationFile = (context: Context, siteId: number, file: StationFile, by: Signature = {}): void =>
  save(context, siteId, { ...file, isOn: true }, by);

export function savePageSettings(
  context: Context,
  siteId: number,
  settings: z.output<typeof pageSettingsSchema>,
  by: Signature,
): void {
  const { host, port, allowedPeers } = stationSettingsOf(context, siteId);
  if (!isLoopback(host) && settings.port !== port)
    throw new InputError({
      code: 'station.portFixed',
      place: text('port', '端口'),
      path: ['port'],
      cause: text(
        `The station listens on ${host}, which other computers can reach.`,
        `设定值子站监听的 ${host} 可被其他计算机访问。`,
      ),
      cure: text(
        'Change its port with "feederdesk station", or from the desktop\'s File menu.',
        '请用“feederdesk station”命令或桌面程序的“文件”菜单修改端口。',
      ),
    });
  save(context, siteId, { ...settings, host, allowedPeers }, by);
}

export const switchStation = (context: Context, siteId: number, isOn: boolean, by: Signature = {}): void =>
  save(context, siteId, { ...stationSettingsOf(context, siteId), isOn }, by);

/** Back to this computer alone. */
export const confineStation = (context: Context, siteId: number, by: Signature): void =>
  save(context, siteId, { ...stationSettingsOf(context, siteId), host: LOOPBACK, allowedPeers: [] }, by);
