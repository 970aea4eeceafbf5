import { text, type Text } from '../../../engine/common/text.ts';
import { cannotConnect } from '../reconnecting.ts';

export interface ModbusFault {
  /** `malformed` is a reply that does not fit its request, and `garbled` is bytes that are no reply at all. */
  kind: 'unreachable' | 'dropped' | 'timeout' | 'garbled' | 'malformed' | 'exception';
  /** Of an exception. */
  code?: number;
  message: Text;
}

/** Section 7 of the Modbus application protocol, V1.1b3, with what to do about each. */
const EXCEPTIONS: Record<number, Text | undefined> = {
  1: text('illegal function. Try the other read function.', '非法功能码。请改用其他读功能码。'),
  2: text('illegal data address. Addresses count from 0: 40001 is 0.', '非法数据地址。地址从 0 起算：40001 即 0。'),
  3: text('illegal data value. Check the type.', '非法数据值。请检查数据类型。'),
  4: text('server device failure. Check the device.', '从站设备故障。请检查设备。'),
  5: text('the device needs more time. It will be asked again.', '设备需要更多时间处理。稍后将重试。'),
  6: text('server device busy. It will be asked again.', '从站设备忙。稍后将重试。'),
  8: text('memory parity error. Check the device.', '存储奇偶校验错误。请检查设备。'),
  10: text('gateway path unavailable. Check the unit id.', '网关路径不可用。请检查单元标识。'),
  11: text('the device behind the gateway did not answer. Check the unit id.', '网关目标设备无响应。请检查单元标识。'),
};

export function exception(code: number): ModbusFault {
  const { en, zh } =
    EXCEPTIONS[code] ?? text("not a standard code. See the device's manual.", '非标准异常码。请查阅设备手册。');
  const message = text(`Modbus exception ${code}: ${en}`, `Modbus 异常码 ${code}：${zh}`);
  return { kind: 'exception', code, message };
}

export const unreachable = (address: string, code: string): ModbusFault => ({
  kind: 'unreachable',
  message: cannotConnect(address, code),
});

export const timeout = (unitId: number, timeoutMs: number): ModbusFault => ({
  kind: 'timeout',
  message: text(
    `Unit ${unitId} gave no answer within ${timeoutMs} ms. Check the unit id, or allow more time.`,
    `单元 ${unitId} 在 ${timeoutMs} ms 内无应答。请检查单元标识或延长超时时间。`,
  ),
});

export const DROPPED: ModbusFault = {
  kind: 'dropped',
  message: text('The device closed the connection. Check the link.', '设备断开了连接。请检查通信链路。'),
};

export const GARBLED: ModbusFault = {
  kind: 'garbled',
  message: text(
    'What the device sent is not a whole reply to the request. Check the port, and that it speaks Modbus TCP.',
    '设备发来的数据不是对请求的完整应答。请检查端口，并确认设备使用 Modbus TCP。',
  ),
};

export const MALFORMED: ModbusFault = {
  kind: 'malformed',
  message: text(
    'The reply does not match the request. Check that the device speaks Modbus TCP, and the address and type.',
    '应答与请求不符。请确认设备使用 Modbus TCP，并检查地址和数据类型。',
  ),
};

export const ofScaleFactor = ({ message, ...fault }: ModbusFault): ModbusFault => ({
  ...fault,
  message: text(`The scale factor cannot be read. ${message.en}`, `无法读取比例因子。${message.zh}`),
});

/** The unit itself said nothing, though its gateway may have. */
export const isSilence = ({ kind, code }: ModbusFault): boolean =>
  kind === 'timeout' || kind === 'dropped' || kind === 'garbled' || code === 10 || code === 11;

export const isBusy = ({ code }: ModbusFault): boolean => code === 5 || code === 6;
