import { presentAlarm, type AlarmCondition } from '../../../engine/alarms/condition.ts';
import { addressOf } from '../../../engine/common/address.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { listLabels } from '../../../engine/measurements/channels.ts';
import { TYPE } from '../../telemetry/iec104/asdu.ts';
import type { StationEvent } from '../../telemetry/iec104/server.ts';
import type { Listening } from '../../telemetry/iec104/stationFile.ts';

export const STATION_ALARM = 'live.station';

const CURES: Record<string, Text | undefined> = {
  EADDRINUSE: text(
    'Another program or site uses this port: stop that, or choose another port.',
    '该端口已被其他程序或站点占用：请停止该程序，或改用其他端口。',
  ),
  EADDRNOTAVAIL: text(
    'This computer does not have that address: check its cable, or name one of its own.',
    '本机没有该地址：请检查网线，或改用本机的地址。',
  ),
};

export const listenFault = (where: Listening, code: string): [cause: Text, cure: Text] => [
  text(`Cannot listen on ${addressOf(where)} (${code}).`, `无法监听 ${addressOf(where)}（${code}）。`),
  CURES[code] ?? text('Choose another port, above 1023.', '请改用大于 1023 的其他端口。'),
];

export function cannotListen(where: Listening, code: string): Text {
  const [cause, cure] = listenFault(where, code);
  return text(`${cause.en} ${cure.en}`, cause.zh + cure.zh);
}

export const notListening = (advice: Text): AlarmCondition =>
  presentAlarm(STATION_ALARM, 'system', 'high', [
    text('The control system cannot take the set points over IEC 104.', '控制系统无法经 IEC 104 读取设定值。'),
    advice,
  ]);

export const nobodyConnected = (where: Listening): AlarmCondition =>
  presentAlarm(STATION_ALARM, 'system', 'medium', [
    text(
      `No control system is taking the set points from ${addressOf(where)}.`,
      `没有控制系统从 ${addressOf(where)} 读取设定值。`,
    ),
    text(
      'Check its link, and that it is an allowed peer. Until then, plans and corrections do not reach it over IEC 104.',
      '请检查其链路，并确认其属于允许的对端。在此之前，计划和修正无法经 IEC 104 送达。',
    ),
  ]);

export function pointsUnknown(labels: string[]): AlarmCondition {
  const list = listLabels(labels.map((label) => ({ label })));
  return presentAlarm(STATION_ALARM, 'system', 'medium', [
    text(
      `The site no longer has ${list}, so the control system gets no valid set point there.`,
      `站点中已没有 ${list}，控制系统无法从这些点获得有效的设定值。`,
    ),
    text(
      'Correct the point list on the Live screen, under Control system, or in the station file.',
      '请在“实时运行”页面的“控制系统”中或在子站文件中更正点表。',
    ),
  ]);
}

export const switchedOnElsewhere = (): AlarmCondition =>
  presentAlarm(STATION_ALARM, 'system', 'medium', [
    text(
      'The IEC 104 station for set points is off, because this data folder has been copied or moved.',
      '此数据目录已被复制或移动，IEC 104 设定值子站因此处于停用状态。',
    ),
    text(
      'If this is the one that operates the feeder, switch it on again: on the Live screen, or with "feederdesk station".',
      '若馈线由此数据目录运行，请在“实时运行”页面或用“feederdesk station”命令重新启用。',
    ),
  ]);

export function eventNote(event: StationEvent): Text {
  const { peer } = event;
  switch (event.type) {
    case 'started':
      return text(`${peer} takes the set points over IEC 104.`, `${peer} 开始经 IEC 104 读取设定值。`);
    case 'left':
      return text(`${peer} has left the IEC 104 station.`, `${peer} 已断开与设定值子站的连接。`);
    case 'peerRefused':
      return text(
        `The IEC 104 station turned ${peer} away: it is not an allowed peer.`,
        `设定值子站拒绝了 ${peer} 的连接：它不是允许的对端。`,
      );
    case 'commandRefused':
      return event.commandType === TYPE.interrogation
        ? text(
            `The IEC 104 station refused an interrogation from ${peer}. It answers a general one, at its own common address.`,
            `设定值子站拒绝了 ${peer} 的召唤。它只应答发往其公共地址的总召唤。`,
          )
        : text(
            `The IEC 104 station refused a command of type ${event.commandType} from ${peer}. It is read-only.`,
            `设定值子站拒绝了 ${peer} 的类型 ${event.commandType} 命令。该子站为只读。`,
          );
  }
}
