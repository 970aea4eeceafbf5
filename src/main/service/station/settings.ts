import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { InputError } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import { readSetting, writeSetting } from '../../store/database.ts';
import { siteIdOfUid, siteUidOf } from '../../store/siteFolders.ts';
import { currentSite } from '../../store/sites.ts';
import { readStationSwitches, saveStationSwitch } from '../../store/stationSwitches.ts';
import { addressOf, LOOPBACK } from '../../telemetry/host.ts';
import { isLoopback } from '../../telemetry/iec104/peers.ts';
import {
  checkListening,
  checkServedPoints,
  listeningSchema,
  servingSchema,
  type StationFile,
} from '../../telemetry/iec104/stationFile.ts';
import { record, type Context } from '../core/context.ts';

export type StationSettings = StationFile & { isOn: boolean };

const switchSchema = listeningSchema.extend({ isOn: z.boolean().default(false) });

/** What the console's page may change. */
export const pageSettingsSchema = servingSchema.extend({ isOn: z.boolean(), port: z.int().min(0).max(65_535) });

/** What was stored by other hands than ours counts as nothing. */
export function stationSettingsOf({ db, dataDir }: Context, siteId: number): StationSettings {
  const serving = servingSchema.safeParse(readSetting(db, `live.${siteId}.station`)).data;
  const listening = switchSchema.safeParse(readStationSwitches(dataDir)[siteUidOf(db, siteId)]).data;
  return { ...(serving ?? servingSchema.parse({ points: [] })), ...(listening ?? switchSchema.parse({})) };
}

export function switchedOnSites({ db, dataDir }: Context): Set<number | undefined> {
  const switches = Object.entries(readStationSwitches(dataDir));
  return new Set(
    switches.flatMap(([uid, value]) => (switchSchema.safeParse(value).data?.isOn ? [siteIdOfUid(db, uid)] : [])),
  );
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
  if (JSON.stringify(before) === JSON.stringify({ ...before, ...settings, timeZone: settings.timeZone })) return;
  const { isOn, host, port, allowedPeers, ...serving } = settings;
  checkListening(settings);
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
    saveStationSwitch(dataDir, siteUidOf(db, siteId), { isOn, host, port, allowedPeers });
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
