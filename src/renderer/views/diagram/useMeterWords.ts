import { findChannel } from '../../../engine/measurements/channels.ts';
import type { MeterNow } from '../../../main/service/live/feederNow.ts';
import { formatAge, formatNumber } from '../../format.ts';
import { useClock } from '../../stores/index.ts';
import { formatValue, nameOfLabel } from '../live/channels.ts';
import { useChannels } from '../live/useChannels.ts';

export function useMeterWords(): Record<'name' | 'value' | 'age', (meter: MeterNow) => string> {
  const [channels, clock] = [useChannels(), useClock()];
  return {
    name: ({ label }) => nameOfLabel(channels.value, label),
    value({ label, value }) {
      const channel = findChannel(channels.value, label);
      return channel ? formatValue(channel, value) : formatNumber(value, 3);
    },
    // The window's clock may lag the newest poll.
    age: ({ readMs }) => (readMs === null ? formatNumber(null) : formatAge(Math.min(readMs, clock.nowMs), clock.nowMs)),
  };
}
