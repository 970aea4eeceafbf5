import type { Standing } from '../../../main/service/live/standing.ts';
import { t } from '../../locales/overview.ts';
import type { Tone } from '../icons.ts';

export type TomorrowState = 'unplanned' | 'outdated' | 'breaksLimit' | 'waiting' | 'approved';

/** The one word for tomorrow's plan, on every screen. */
export function tomorrowStateOf({ tomorrow }: Pick<Standing, 'tomorrow'>): TomorrowState {
  if (!tomorrow) return 'unplanned';
  const { version, otherCharges } = tomorrow;
  if (version.staleReasons.length || otherCharges.length) return 'outdated';
  if (version.status === 'violated') return 'breaksLimit';
  return version.state === 'active' ? 'approved' : 'waiting';
}

const TONES = {
  unplanned: 'normal',
  outdated: 'warning',
  breaksLimit: 'alarm',
  waiting: 'warning',
  approved: 'info',
} as const;

export function tomorrowBadgeOf(standing: Pick<Standing, 'tomorrow'>): { tone: Tone; words: string } {
  const state = tomorrowStateOf(standing);
  return { tone: TONES[state], words: t(state) };
}
