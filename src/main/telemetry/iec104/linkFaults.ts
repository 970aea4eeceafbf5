import { text, type Text } from '../../../engine/common/text.ts';
import { HOUR_MS, MINUTE_MS } from '../../../engine/common/time.ts';
import { shownAddress } from '../../../engine/common/typed/objectAddress.ts';
import { CAUSE } from './asdu.ts';
import type { Ending } from './connection.ts';
import type { Iec104Link } from './pointList.ts';

type Link = Omit<Iec104Link, 'points'>;

/** What a link's alarm says first. */
export function headline(address: string, missing: Text | undefined, isOffClock: boolean): Text {
  if (missing)
    return text(
      `The IEC 104 link to ${address} gives no value of ${missing.en}.`,
      `IEC 104 链路 ${address} 未能给出${missing.zh}。`,
    );
  return isOffClock
    ? text(
        `The reports of the IEC 104 station at ${address} are not used, because their times are wrong.`,
        `IEC 104 子站 ${address} 主动上送的数据因时标有误而未被采用。`,
      )
    : text(`The IEC 104 link to ${address} is not working.`, `IEC 104 链路 ${address} 故障。`);
}

export function ended({ t1 }: Link, ending: Ending): Text {
  switch (ending) {
    case 'closed':
      return text(
        'The station closed the connection. Check that it allows this computer, and that its connections are not all in use.',
        '子站断开了连接。请确认子站允许本机访问，且其连接数未被占满。',
      );
    case 'notStarted':
      return text(
        `The station did not confirm the start within ${t1} s. Check that it speaks IEC 104 on this port, and is not on standby.`,
        `子站在 ${t1} 秒内未确认启动。请确认该端口使用 IEC 104 规约，且子站不处于备用状态。`,
      );
    case 'notTested':
    case 'notAcknowledged':
      return text(
        `The station gave no answer within ${t1} s. Check the cable and the station, or allow more time with t1.`,
        `子站在 ${t1} 秒内无应答。请检查网线和子站，或延长 t1。`,
      );
    case 'garbled':
      return text(
        'What the station sent is no IEC 104 frame. Check the port, and that the station speaks IEC 104.',
        '子站发来的数据不是 IEC 104 报文。请检查端口，并确认子站使用 IEC 104 规约。',
      );
    case 'outOfSequence':
    case 'dataBeforeStart':
      return text(
        'The station sent a frame out of sequence. If this keeps happening, have the station checked.',
        '子站报文的序号有误。若反复出现，请检查子站。',
      );
  }
}

export const refused = ({ commonAddress }: Link, cause: number): Text =>
  cause === CAUSE.unknownStation
    ? text(
        `The station does not know the common address ${commonAddress}. Take it from the station's point list.`,
        `子站不识别公共地址 ${commonAddress}。请按子站点表填写。`,
      )
    : text(
        `The station refused the general interrogation (cause ${cause}). Check the common address, and that the station allows it.`,
        `子站拒绝了总召唤（传送原因 ${cause}）。请检查公共地址，并确认子站允许总召唤。`,
      );

export const unanswered = ({ commonAddress }: Link, heard?: number): Text =>
  heard === undefined
    ? text(
        `The station did not answer the general interrogation. Check that its common address is ${commonAddress}.`,
        `子站未应答总召唤。请确认其公共地址为 ${commonAddress}。`,
      )
    : text(
        `The station sends under the common address ${heard}, not ${commonAddress}. Change the link's.`,
        `子站使用的公共地址为 ${heard}，而非 ${commonAddress}。请修改链路的公共地址。`,
      );

export const notSent = (address: number): Text =>
  text(
    `The station sends nothing at the address ${shownAddress(address)}. Check it against the station's point list, and mind hexadecimal.`,
    `子站未上送地址 ${shownAddress(address)} 的数据。请对照子站点表核对，并注意是否为十六进制。`,
  );

export function tagsOff(aheadMs: number, timeZone: string): Text {
  const [hours, minutes] = [
    Number((Math.abs(aheadMs) / HOUR_MS).toFixed(1)),
    Math.round(Math.abs(aheadMs) / MINUTE_MS),
  ];
  const by = minutes < 55 ? text(`${minutes} min`, `${minutes} 分钟`) : text(`${hours} h`, `${hours} 小时`);
  return text(
    `The station's time tags, read in ${timeZone}, are ${by.en} ${aheadMs > 0 ? 'ahead of' : 'behind'} this computer's clock. Check the link's time zone, and both clocks.`,
    `按 ${timeZone} 解读，子站时标比本机时钟${aheadMs > 0 ? '快' : '慢'} ${by.zh}。请检查链路的时区及两端时钟。`,
  );
}

export const storeBehind = text(
  'Values come faster than they can be stored, so the link rests. Check the disk.',
  '数据到达快于保存速度，链路已暂停。请检查磁盘。',
);
