import { dialog } from 'electron';
import { addressOf } from '../../../engine/common/address.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { saveStationFile } from '../../service/station/settings.ts';
import { stationsOf } from '../../service/station/stations.ts';
import { currentSite } from '../../store/sites.ts';
import { isLoopback } from '../../telemetry/iec104/peers.ts';
import { readStationFile, type StationFile } from '../../telemetry/iec104/stationFile.ts';
import { ask, CANCEL, say, type Desktop } from './desktop.ts';

const OK = text('OK', '确定');

/** On one line, so that a site's name cannot pass for a part of the question. */
const oneLine = (name: string): string => name.replace(/[\s\p{C}]+/gu, ' ');

function detailOf(station: StationFile): Text {
  const { host, allowedPeers, points } = station;
  const peers = isLoopback(host)
    ? text('this computer only', '仅限本机')
    : text(allowedPeers.join(', '), allowedPeers.join('、'));
  return text(
    `Listens on: ${addressOf(station)}\nAllowed peers: ${peers.en}\nPoints: ${points.length}\n\n` +
      'This replaces the site’s present station settings, and lasts after a restart. The station is read-only, and refuses every command.',
    `监听地址：${addressOf(station)}\n允许的对端：${peers.zh}\n点数：${points.length}\n\n` +
      '这将替换该站点现有的设定值子站设置，重启后仍然有效。该子站为只读，拒绝一切命令。',
  );
}

/** The address comes from a file that the system's dialog picks, never from the page. It is for the site on screen. */
export async function serveStationByDialog({ service, window }: Desktop): Promise<void> {
  const { context } = service;
  const { siteId, operator } = (await service.call('app.info', {})).preferences;
  const sites = await service.call('sites.list', {});
  const chosen = sites.find(({ id }) => id === siteId) ?? sites.at(0);
  if (!chosen) {
    const detail = text('Add one under "Sites and networks" first.', '请先在“站点与电网”中添加站点。');
    return void (await ask(window, { message: text('There is no site.', '尚无站点。'), detail, answers: [OK] }));
  }
  const name = oneLine(chosen.name);
  const { filePaths } = await dialog.showOpenDialog(window, {
    title: say(text(`Station file for ${name}`, `“${name}”的设定值子站文件`)),
    filters: [{ name: say(text('Station file', '设定值子站文件')), extensions: ['json'] }],
    properties: ['openFile'],
  });
  if (!filePaths.length) return;
  const station = readStationFile(filePaths[0], currentSite(context.db, chosen.id));
  const answer = await ask(window, {
    message: text(`Serve the set points of "${name}" over IEC 104?`, `是否经 IEC 104 提供“${name}”的设定值？`),
    detail: detailOf(station),
    answers: [CANCEL, text('Serve', '启用')],
  });
  if (answer !== 1) return;
  saveStationFile(context, chosen.id, station, { operator: operator || undefined });
  await stationsOf(context).matchSettings();

  const { port, fault } = stationsOf(context).statusOf(chosen.id) ?? {};
  const where = addressOf({ host: station.host, port: port ?? station.port });
  const seeLive = text('See it under Live, Control system.', '可在“实时运行”的“控制系统”页查看。');
  await ask(window, {
    type: port ? 'info' : 'error',
    message: port
      ? text(`The station listens on ${where}.`, `设定值子站正在监听 ${where}。`)
      : text('The station is saved, but is not listening.', '设定值子站已保存，但未在监听。'),
    detail: fault ?? seeLive,
    answers: [OK],
  });
}
