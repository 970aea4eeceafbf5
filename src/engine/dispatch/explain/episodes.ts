import type { Breach, Cure, Period } from '../schedule.ts';

/** One limit, broken in consecutive periods. */
export interface Episode {
  limit: Cure['limit'];
  periods: number[];
  breaches: Breach[];
}

export const worstOf = ({ breaches }: Episode): Breach => breaches.reduce((a, b) => (b.amount > a.amount ? b : a));

function limitOf({ kind, side }: Breach, period: Period): Cure['limit'] {
  if (period.isCollapsed) return 'load';
  if (kind === 'voltage') return side === 'min' ? 'minVoltage' : 'maxVoltage';
  if (kind === 'tieLine') return side === 'min' ? 'export' : 'import';
  return kind;
}

export function episodesOf(periods: Period[], breaches: Breach[]): Episode[] {
  const indexOf = new Map(periods.map(({ time }, t) => [time, t]));
  const latest = new Map<string, Episode>();
  const episodes: Episode[] = [];
  for (const breach of breaches) {
    const t = indexOf.get(breach.time) ?? 0;
    const limit = limitOf(breach, periods[t]);
    const key = limit === 'branch' ? String(breach.where) : limit;
    let episode = latest.get(key);
    if (!episode || episode.periods[episode.periods.length - 1] < t - 1) {
      episode = { limit, periods: [], breaches: [] };
      latest.set(key, episode);
      episodes.push(episode);
    }
    if (episode.periods.at(-1) !== t) episode.periods.push(t);
    episode.breaches.push(breach);
  }
  return episodes;
}
