import { isIP } from 'node:net';
import { z } from 'zod';
import { checkInput } from '../../../engine/common/checkInput.ts';
import { InputError } from '../../../engine/common/inputError.ts';
import { literal, text } from '../../../engine/common/text.ts';
import { listLabels } from '../../../engine/measurements/channels.ts';
import { findOrderChannel, orderChannelsOf } from '../../../engine/realtime/orderChannels.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { readJsonFile } from '../../files/jsonFile.ts';
import { LOOPBACK } from '../host.ts';
import { BROADCAST, MAX_POINTS, objectAddressSchema, STANDARD_PORT, tagZoneSchema } from './address.ts';
import { parameterFields } from './parameters.ts';
import { isLoopback, isPeer } from './peers.ts';
import { addressTaken, pointFault, throwFaults } from './pointList.ts';

/** Where a station listens, and for whom. The console's page never sets the host or the peers. */
export const listeningSchema = z.strictObject({
  host: z
    .string()
    .trim()
    .transform((host) => (host.toLowerCase() === 'localhost' ? LOOPBACK : host))
    .refine((host) => isIP(host) > 0, { params: { expected: text('IP address of this computer', '本机 IP 地址') } })
    .default(LOOPBACK),
  port: z.int().min(0).max(65_535).default(STANDARD_PORT),
  allowedPeers: z
    .array(
      z
        .string()
        .trim()
        .refine(isPeer, {
          params: {
            expected: text(
              'IP address, or range from /8 such as 192.0.2.0/28',
              ' IP 地址或网段（/8 及更小的网段，如 192.0.2.0/28）',
            ),
          },
        }),
    )
    .max(100)
    .default([]),
});

/** What a station serves. */
export const servingSchema = z.strictObject({
  commonAddress: z
    .int()
    .min(0)
    .max(BROADCAST - 1)
    .default(1),
  /** The site's if left out. */
  timeZone: tagZoneSchema.optional(),
  ...parameterFields,
  points: z
    .array(z.strictObject({ channel: z.string().min(1).max(210), address: objectAddressSchema }))
    .max(MAX_POINTS),
});

const stationFileSchema = z.strictObject({
  ...listeningSchema.shape,
  ...servingSchema.shape,
  points: servingSchema.shape.points.min(1),
});

export type Listening = z.output<typeof listeningSchema>;
export type Serving = z.output<typeof servingSchema>;
export type StationFile = Listening & Serving;

/** Only this computer can reach it, or its peers are listed. */
export const isGuarded = ({ host, allowedPeers }: Listening): boolean => isLoopback(host) || allowedPeers.length > 0;

export function checkListening(listening: Listening): void {
  if (isGuarded(listening)) return;
  const { host } = listening;
  throw new InputError({
    code: 'station.noPeers',
    place: literal('allowedPeers'),
    path: ['allowedPeers'],
    cause: text(
      `Other computers can reach ${host}, and none is named as allowed.`,
      `其他计算机可以访问 ${host}，但未指定允许的对端。`,
    ),
    cure: text(
      `List the control system's IP addresses in "allowedPeers", or listen on ${LOOPBACK}.`,
      `请在“allowedPeers”中列出控制系统的 IP 地址，或改为监听 ${LOOPBACK}。`,
    ),
  });
}

/** One channel may stand at several addresses. */
export function checkServedPoints(site: Site, points: Serving['points']): void {
  const channels = orderChannelsOf(site);
  const firstAt = new Map(points.map(({ address }, index) => [address, index] as const).reverse());
  throwFaults(
    points.flatMap(({ channel, address }, index) => {
      const first = firstAt.get(address) ?? index;
      if (first < index) return pointFault(index, 'address', ...addressTaken(address, first));
      if (findOrderChannel(channels, channel)) return [];
      const usual = listLabels(channels.filter(({ isUsual }) => isUsual).toReversed());
      return pointFault(
        index,
        'channel',
        text(`The site has no set point that is called "${channel}".`, `站点中没有名为“${channel}”的设定值。`),
        text(`Use one of: ${usual}`, `请使用以下之一：${usual}`),
      );
    }),
  );
}

export const readStationFile = (path: string, site: Site): StationFile =>
  readJsonFile(path, (json) => {
    const file = checkInput(stationFileSchema, json, 'IEC 104');
    checkListening(file);
    checkServedPoints(site, file.points);
    return file;
  });
