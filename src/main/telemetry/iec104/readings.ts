import { withoutDust } from '../../../engine/common/numbers.ts';
import { findChannel, storedValue, type SiteChannel } from '../../../engine/measurements/channels.ts';
import type { Reading } from '../../../engine/measurements/measurement.ts';
import type { PointValue } from './asdu.ts';
import type { Point } from './pointList.ts';

export interface TimedValue extends Pick<PointValue, 'raw' | 'flag'> {
  point: Point;
  timeMs: number;
}

/** Undefined for a point whose device has since left the site. */
export function readingOf(channels: SiteChannel[], { point, raw, flag, timeMs }: TimedValue): Reading | undefined {
  const channel = findChannel(channels, point.channel);
  if (!channel) return undefined;
  const { scale, offset, unit } = point;
  const scaled = scale === 1 && offset === 0 ? raw : withoutDust(raw * scale + offset);
  const value = flag === 'indeterminate' ? null : storedValue(channel, scaled, unit);
  return { quantity: channel.quantity, name: channel.name, timeMs, spanMs: 0, value, flag };
}
