import { findChannel, type SiteChannel } from '../../../engine/measurements/channels.ts';
import type { Doubts } from '../../../main/service/live/presentState.ts';
import type { Tone } from '../../components/icons.ts';
import { formatDateTime, formatNumber } from '../../format.ts';
import { sentences } from '../../i18n.ts';
import { t as meters } from '../../locales/meters.ts';
import { t } from '../../locales/overview.ts';
import { formatValue, nameOfLabel } from '../live/channels.ts';

export type Answer = 'trust' | 'ignore' | 'undecided' | 'back';

/** A meter or a device about which the operator may have something to say. */
export interface Doubt {
  key: string;
  /** A channel's label or a device's id. The tap changer has neither. */
  channel?: string;
  device?: string;
  name: string;
  state: string;
  tone: Tone;
  text: string;
  answers: Answer[];
}

function ofMeter(
  { channel: label, measured, estimated, verdict }: Doubts['meters'][number],
  channels: SiteChannel[],
): Doubt {
  const channel = findChannel(channels, label);
  const shown = (value: number | null): string => (channel ? formatValue(channel, value) : formatNumber(value, 3));
  const reading = t(measured === null ? 'notRead' : estimated === null ? 'reads' : 'disagrees', {
    measured: shown(measured),
    estimated: shown(estimated),
  });
  return {
    key: `meter ${label}`,
    channel: label,
    name: nameOfLabel(channels, label),
    state: meters(verdict ?? 'suspect'),
    tone: verdict ? 'normal' : 'warning',
    text: sentences(reading, t(`${verdict ?? 'undecided'}Now`)),
    answers: verdict ? ['undecided'] : ['trust', 'ignore'],
  };
}

const SINCE = { tripped: 'outSince', deaf: 'deafSince', frozenSoc: 'frozenSince' } as const;

export function listDoubts(doubts: Doubts, channels: SiteChannel[]): Doubt[] {
  const out: Pick<Doubt, 'tone' | 'answers'> = { tone: 'warning', answers: ['back'] };
  const tap = { ...out, key: 'tap', name: t('tapChanger'), state: t('deaf'), text: t('tapStays') };
  return [
    ...doubts.meters.map((meter) => ofMeter(meter, channels)),
    ...doubts.devices.map(({ id, kind, sinceMs, isLimited }) => ({
      ...out,
      key: `device ${id}`,
      device: id,
      name: id,
      state: t(kind),
      text: t(isLimited ? 'limitedSince' : SINCE[kind], { time: formatDateTime(sinceMs) }),
    })),
    ...(doubts.isTapStuck ? [tap] : []),
  ];
}
