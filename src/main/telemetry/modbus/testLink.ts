import { InputError } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { channelsOf, findChannel } from '../../../engine/measurements/channels.ts';
import type { SourceFlag } from '../../../engine/measurements/measurement.ts';
import { isPossible } from '../../../engine/measurements/quality.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { ModbusClient, type FLAGS, type RegisterReply } from './client.ts';
import { countsAsZero, readingOf, totalOf } from './readings.ts';
import { faultsOfLinks, type ModbusLink } from './registerMap.ts';

interface RegisterTest {
  /** Before and after scaling; null for what is not a number, or was not read. */
  raw: number | null;
  value: number | null;
  /** For a part of a sum, this is said of the sum. */
  isPossible: boolean;
  /** Why there is no value. */
  fault: Text | null;
  flag?: SourceFlag;
  /** It was not available, and its register counts that as 0. */
  countsAsZero?: true;
  /** What its scale factor read. */
  exponent?: number;
  /** Of the sum that it is part of; null if some part has no value. */
  total?: number | null;
}

const FLAWS: Record<keyof typeof FLAGS, Text> = {
  notAvailable: text(
    'The device says that the value is not available. If this reading is a real value, change what counts as "not available". If the device is asleep, let it count as 0.',
    '设备表示该数值不可用。如该读数是真实数值，请修改“不可用”值的设置；如设备处于休眠，可将其按 0 计。',
  ),
  factorNotAvailable: text(
    'The device says that the scale factor is not available. Check its address. If the device is asleep, let it count as 0.',
    '设备表示比例因子不可用。请检查其地址；如设备处于休眠，可将其按 0 计。',
  ),
  factorOutOfRange: text(
    'The scale factor is outside -10 to 10. Check its address.',
    '比例因子超出 -10 至 10 的范围。请检查其地址。',
  ),
  factorChanged: text(
    'The scale factor changed while the value was read. Allow a gap, so that one request reads both.',
    '读取数值期间比例因子发生了变化。请允许地址间隔，使二者在同一请求中读取。',
  ),
};

const PART_MISSING = text(
  'Another part of a sum gave no value. Test each link that it is read from.',
  '求和中的其他项没有数值。请测试其所在的各条链路。',
);

async function readOnce(link: ModbusLink): Promise<RegisterReply[]> {
  const client = new ModbusClient(link);
  return client.read(link.registers).finally(() => client.close());
}

/** Reads each register once, and stores nothing. Of the site's `others`, it reads only the parts of this link's sums. */
export async function testLink(site: Site, link: ModbusLink, others: ModbusLink[] = []): Promise<RegisterTest[]> {
  const channels = channelsOf(site);
  const summed = new Set(
    link.registers.flatMap(({ sum, channel }) => (sum ? (findChannel(channels, channel) ?? []) : [])),
  );
  const isPart = ({ sum, channel: label }: ModbusLink['registers'][number]): boolean => {
    const channel = findChannel(channels, label);
    return sum === true && channel !== undefined && summed.has(channel);
  };
  const faults = faultsOfLinks(site, [...others, link], false)[others.length];
  if (faults.length) throw new InputError(faults);
  const links = [link, ...others.map((other) => ({ ...other, registers: other.registers.filter(isPart) }))];
  const results = await Promise.all(
    links.map(async (one) =>
      (await readOnce(one)).map((reply, i) => {
        const register = one.registers[i];
        const channel = findChannel(channels, register.channel);
        return { register, reply, channel, reading: readingOf(channels, register, reply, 0) };
      }),
    ),
  );
  const totals = new Map(
    [...Map.groupBy(results.flat(), ({ channel }) => channel)].map(([channel, parts]) => {
      const readings = parts.flatMap(({ reading }) => reading ?? []);
      return [channel, readings.length === parts.length ? totalOf(readings).value : null];
    }),
  );
  return results[0].map(({ register, reply, channel, reading }) => {
    const value = reading?.value ?? null;
    const judged = register.sum ? (totals.get(channel) ?? null) : value;
    const isZero = countsAsZero(register, reply);
    const ownFault = reply.fault ? reply.fault.message : reply.flaw && !isZero ? FLAWS[reply.flaw] : undefined;
    return {
      raw: reply.raw !== undefined && Number.isFinite(reply.raw) ? reply.raw : null,
      value,
      isPossible: channel !== undefined && judged !== null && isPossible(channel, judged),
      fault: ownFault ?? (value !== null && judged === null ? PART_MISSING : null),
      ...(reading?.flag && { flag: reading.flag }),
      ...(isZero && { countsAsZero: true }),
      ...(!reply.fault && reply.exponent !== undefined && { exponent: reply.exponent }),
      ...(register.sum && { total: judged }),
    };
  });
}
