import { text, type Language } from '../../common/text.ts';
import type { ExportCell } from '../schedule/setPointTable.ts';
import { csvOf, workbookOf } from '../schedule/spreadsheet.ts';
import { FIELDS } from './headings.ts';
import type { ListedPoint } from './readPoints.ts';
import type { Vocabulary } from './vocabulary.ts';

/** A template's points have no address yet. */
export type WrittenPoint = Pick<ListedPoint, 'channel'> & Partial<ListedPoint>;

const DECIMAL_ADDRESS = text('Address (decimal)', '信息体地址（十进制）');

/** A table that `readPoints` reads back. A template leaves the radix open, since users fill it in either. */
export function writePoints(
  points: WrittenPoint[],
  { channels, isScaled }: Vocabulary,
  { format, language }: { format: 'xlsx' | 'csv'; language: Language },
): Uint8Array {
  const byLabel = new Map(channels.map((channel) => [channel.label, channel]));
  const address = points.some((point) => point.address !== undefined) ? DECIMAL_ADDRESS : FIELDS.address.heading;
  const scaling = isScaled ? [FIELDS.scale.heading, FIELDS.offset.heading] : [];
  const rows: ExportCell[][] = [
    [FIELDS.channel.heading, FIELDS.name.heading, address, ...scaling, FIELDS.unit.heading].map((one) => one[language]),
    ...points.map(({ channel: label, address, scale = 1, offset = 0, unit = byLabel.get(label)?.units.at(0) }) => [
      label,
      byLabel.get(label)?.title[language] ?? '',
      address ?? '',
      ...(isScaled ? [scale, offset] : []),
      unit === 'percent' ? '%' : (unit ?? ''),
    ]),
  ];
  if (format === 'csv') return new TextEncoder().encode(csvOf(rows));
  return workbookOf([{ name: text('Points', '点表')[language], rows }]);
}
