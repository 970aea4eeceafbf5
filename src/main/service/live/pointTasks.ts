import { inFile } from '../../../engine/common/inputError.ts';
import type { Language } from '../../../engine/common/text.ts';
import type { Radix } from '../../../engine/formats/points/headings.ts';
import { readPoints, type PointList } from '../../../engine/formats/points/readPoints.ts';
import { measuredVocabulary, orderedVocabulary } from '../../../engine/formats/points/vocabulary.ts';
import type { WrittenPoint } from '../../../engine/formats/points/writePoints.ts';
import type { ChannelUnit } from '../../../engine/measurements/quantities.ts';
import { usualMeters } from '../../../engine/measurements/metering.ts';
import { orderChannelsOf } from '../../../engine/realtime/orderChannels.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { MAX_POINTS } from '../../telemetry/iec104/address.ts';

/** What stations send, where a channel is stored per unit. */
const SENT_UNITS: ChannelUnit[] = ['kW', 'kV', 'percent'];

/** A link's list names what is measured, and our station's what is ordered. */
const ROLES = {
  link: {
    vocabularyOf: measuredVocabulary,
    usualPoints: (site: Site): WrittenPoint[] =>
      usualMeters(site).map(({ label, units }) => ({
        channel: label,
        unit: SENT_UNITS.find((unit) => units.includes(unit)),
      })),
  },
  station: {
    vocabularyOf: orderedVocabulary,
    usualPoints: (site: Site): WrittenPoint[] =>
      orderChannelsOf(site).flatMap(({ label, isUsual }) => (isUsual ? { channel: label } : [])),
  },
};

interface ListOwner {
  site: Site;
  role: keyof typeof ROLES;
}

export async function readPointsTask(
  input: ListOwner & { name: string; bytes: Uint8Array; radix?: Radix },
): Promise<PointList> {
  const { site, role, name, bytes, radix } = input;
  try {
    return await readPoints(bytes, ROLES[role].vocabularyOf(site), { radix, mostPoints: MAX_POINTS });
  } catch (error) {
    throw inFile(error, name);
  }
}

export async function writePointsTask(
  input: ListOwner & { points?: WrittenPoint[]; format: 'xlsx' | 'csv'; language: Language },
): Promise<Uint8Array> {
  const { site, role, points = ROLES[role].usualPoints(site), ...options } = input;
  const { writePoints } = await import('../../../engine/formats/points/writePoints.ts');
  return writePoints(points, ROLES[role].vocabularyOf(site), options);
}
