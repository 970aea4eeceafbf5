import { z } from 'zod';
import { InputError, type InputFault } from '../../../engine/common/inputError.ts';
import { text, type Text } from '../../../engine/common/text.ts';
import { shownAddress } from '../../../engine/common/typed/objectAddress.ts';
import {
  channelName,
  channelsOf,
  findChannel,
  unknownChannel,
  wrongUnit,
} from '../../../engine/measurements/channels.ts';
import { UNITS } from '../../../engine/measurements/quantities.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { hostSchema } from '../host.ts';
import { BROADCAST, MAX_POINTS, objectAddressSchema, STANDARD_PORT, tagZoneSchema } from './address.ts';
import { parameterFields } from './parameters.ts';

const MAX_FAULTS = 20;

export const pointSchema = z.strictObject({
  /** As `channelLabel` spells it. */
  channel: z.string().min(1).max(210),
  address: objectAddressSchema,
  /** The value is `scale` × what is sent + `offset`. A normalised value is sent as a share, from −1 to 1. */
  scale: z.number().default(1),
  offset: z.number().default(0),
  /** Of the scaled value; the channel's own if left out. */
  unit: z.enum(UNITS).optional(),
});

export const iec104LinkSchema = z.strictObject({
  host: hostSchema,
  port: z.int().min(1).max(65_535).default(STANDARD_PORT),
  commonAddress: z.int().min(0).max(BROADCAST).default(1),
  /** The site's if left out. */
  timeZone: tagZoneSchema.optional(),
  /** A station reports only changes, so this is how often a value that stands still is read again. */
  interrogationSeconds: z.int().min(1).max(900).default(60),
  ...parameterFields,
  points: z.array(pointSchema).min(1).max(MAX_POINTS),
});

export type Point = z.output<typeof pointSchema>;
export type Iec104Link = z.output<typeof iec104LinkSchema>;

export function pointFault(index: number, field: keyof Point, cause: Text, cure: Text): InputFault {
  const place = text(`point ${index + 1}`, `第 ${index + 1} 个点`);
  return { code: `iec104.${field}`, place, path: ['points', index, field], cause, cure };
}

export const addressTaken = (address: number, firstIndex: number): [cause: Text, cure: Text] => [
  text(
    `Point ${firstIndex + 1} already has the address ${shownAddress(address)}.`,
    `第 ${firstIndex + 1} 个点已使用地址 ${shownAddress(address)}。`,
  ),
  text('Give each point an address of its own.', '请为每个点指定不同的地址。'),
];

export function throwFaults(faults: InputFault[]): void {
  if (faults.length) throw new InputError(faults.slice(0, MAX_FAULTS));
}

/** `mapped` holds the labels that other links already give, and gets this link's. */
export function pointListFaults(site: Site, points: Point[], mapped = new Set<string>()): InputFault[] {
  const channels = channelsOf(site);
  const firstAt = new Map(points.map(({ address }, index) => [address, index] as const).reverse());
  return points.flatMap(({ channel: label, address, scale, unit }, index) => {
    const channel = findChannel(channels, label);
    if (!channel) return pointFault(index, 'channel', ...unknownChannel(label, site));
    const name = channelName(channel).zh;
    if (mapped.has(channel.label))
      return pointFault(
        index,
        'channel',
        text(`"${channel.label}" is read twice over IEC 104.`, `“${name}”经 IEC 104 被重复读取。`),
        text('Remove one of the two.', '请删除其中一个。'),
      );
    mapped.add(channel.label);
    const first = firstAt.get(address) ?? index;
    if (first < index) return pointFault(index, 'address', ...addressTaken(address, first));
    if (unit && !channel.units.includes(unit)) return pointFault(index, 'unit', ...wrongUnit(channel, unit));
    if (scale !== 0) return [];
    return pointFault(
      index,
      'scale',
      text('A scale of 0 makes every value the same.', '系数为 0 会使所有数值相同。'),
      text('Use 1 for a value that needs none.', '无需换算时请填 1。'),
    );
  });
}

/** All the links of a site. A fault's path starts with its link's place in the list. */
export function checkLinks(site: Site, links: Iec104Link[]): void {
  const mapped = new Set<string>();
  throwFaults(
    links.flatMap(({ points }, index) =>
      pointListFaults(site, points, mapped).map(({ place, path = [], ...fault }) => ({
        ...fault,
        place: text(`link ${index + 1}, ${place.en}`, `第 ${index + 1} 条链路，${place.zh}`),
        path: ['iec104', index, ...path],
      })),
    ),
  );
}
