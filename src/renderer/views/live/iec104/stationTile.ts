import type { StationStatus } from '../../../../main/service/station/siteStation.ts';
import type { Tone } from '../../../components/icons.ts';
import { t } from '../../../locales/iec104.ts';

/** Of a station that is switched on. With no status, this console does not serve it. */
export function stationTile(status: Pick<StationStatus, 'port' | 'peers' | 'invalid' | 'points'> | null): {
  value: string;
  note: string;
  tone: Tone;
} {
  if (!status?.port) return { value: t('notListening'), note: t('nothingServed'), tone: status ? 'alarm' : 'warning' };
  const count = status.points.filter(({ isInvalid }) => isInvalid).length;
  const validity = status.invalid ? t('allInvalid') : t(count ? 'someInvalid' : 'allValid', { count });
  const connection = t(status.peers.length ? 'hasPeer' : 'hasNoPeer');
  const isValid = !status.invalid && !count;
  // What is wrong goes in the large type.
  const [value, other] = status.peers.length && !isValid ? [validity, connection] : [connection, validity];
  return { value, note: `${t('isListening')} · ${other}`, tone: isValid && status.peers.length ? 'normal' : 'warning' };
}
