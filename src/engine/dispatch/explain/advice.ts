import { roundTo, sum } from '../../common/numbers.ts';
import type { Text } from '../../common/text.ts';
import { sourcePuAt } from '../../network/topology.ts';
import type { Problem } from '../problem.ts';
import { clockOf, type Breach, type Cure, type Period } from '../schedule.ts';
import { checkNetwork, weightKwOf } from '../verify/networkRules.ts';
import { reliefKwOf, roundUp, sizeOf } from './cures.ts';
import { episodesOf, worstOf, type Episode } from './episodes.ts';
import { remedyTextOf, sideEffectText, type Findings } from './remedyText.ts';
import { voltageSupportOf, type RemedyTrial } from './voltageSupport.ts';

/** A voltage further below its limit than this is no matter of support or of a wider limit. */
const HOPELESS_PU = 0.1;

export interface BrokenDay {
  problem: Problem;
  trial: RemedyTrial;
  periods: Period[];
  /** The start of each period, and the end of the last. */
  times: string[];
  episodes: Episode[];
}

export function cureOf({ problem, trial, periods, times }: BrokenDay, episode: Episode, isQuick: boolean): Cure {
  const [from, to] = [times[episode.periods[0]], times[episode.periods[0] + episode.periods.length]];
  return { limit: episode.limit, from, to, ...sizeOf(episode, problem.site, trial, periods, isQuick) };
}

export const clocksOf = ({ from, to }: Cure): [string, string] => [
  clockOf(from),
  clockOf(to) === '00:00' ? '24:00' : clockOf(to),
];

const isVoltage = ({ limit }: Episode): boolean => limit === 'minVoltage' || limit === 'maxVoltage';
const weightOf = ({ breaches }: Episode): number => sum(breaches.map(weightKwOf));
const heaviestOf = (episodes: Episode[]): Episode | undefined =>
  episodes.toSorted((a, b) => weightOf(b) - weightOf(a))[0];

/** The remedy in words, led by the cause. */
export function adviceOf(day: BrokenDay, episode: Episode, cure: Cure): Text {
  const cause = isVoltage(episode) ? causeOf(day, episode) : undefined;
  if (!cause) return ownAdviceOf(day, episode, cure);
  const advice = ownAdviceOf(cause.day, cause.episode, cureOf(cause.day, cause.episode, false));
  return sideEffectText(advice, episode.breaches[0].side, ...clocksOf(cure));
}

function ownAdviceOf(day: BrokenDay, episode: Episode, cure: Cure): Text {
  const worst = worstOf(episode);
  const say = (findings: Findings, support = cure.support): Text =>
    remedyTextOf({ ...cure, support }, worst, ...clocksOf(cure), findings);
  if (episode.limit === 'branch') return say({ reliefKw: reliefKwOf(day.trial, episode) });
  if (!isVoltage(episode)) return say({});
  const source = sourceOf(day, worst);
  if (source) return say({ source });
  if (worst.side === 'min' && worst.amount > HOPELESS_PU)
    return say({ lessLoadKw: cureOf(day, { ...episode, limit: 'load' }, false).by });
  return say({}, cure.support ?? voltageSupportOf(day.trial, episode.periods, worst.side, true));
}

function sourceOf({ problem: { site }, periods }: BrokenDay, { time, side, amount }: Breach): Findings['source'] {
  const pu = sourcePuAt(site, periods.find((period) => period.time === time)?.tap ?? 0);
  const sign = side === 'min' ? -1 : 1;
  const beyondPu = sign * (pu - site.voltageLimitsPu[side === 'min' ? 0 : 1]);
  if (beyondPu < 1e-6) return undefined;
  return { pu: roundTo(pu, 4), neededPu: roundTo(pu - sign * roundUp(Math.max(beyondPu, amount), 3), 4) };
}

/** The ways in which a plan can stop pushing a voltage out: down if `sign` is 1, and up if it is -1. */
function easingsOf({ site }: Problem, sign: number): ((period: Period) => Period)[] {
  const { min = 0, max = 0 } = site.grid.tapChanger ?? {};
  const eased = (value: number): number => (sign * value > 0 ? 0 : value);
  const devicesOf = ({ devices }: Period): Period['devices'] =>
    Object.fromEntries(
      Object.entries(devices).map(([id, point]) => [
        id,
        { ...point, kw: point.soc === undefined ? point.kw : eased(point.kw), kvar: eased(point.kvar) },
      ]),
    );
  return [
    (period) => ({ ...period, tap: Math.min(max, Math.max(min, period.tap - sign)) }),
    (period) => ({ ...period, devices: devicesOf(period) }),
  ];
}

/**
 * The least-violating plan may give up a voltage to ease another limit: it raises the tap to save losses on a day short
 * of supply, say. That limit is the one that breaks when the plan stops doing so, or else a worse one of the same day.
 */
function causeOf(day: BrokenDay, episode: Episode): { day: BrokenDay; episode: Episode } | undefined {
  const { problem, trial } = day;
  // What is fixed from outside is no choice of the plan's.
  if (problem.pins?.length || problem.tapPins?.length || problem.held) return undefined;
  for (const ease of easingsOf(problem, episode.limit === 'maxVoltage' ? 1 : -1)) {
    const periods = [...day.periods];
    const breaches: Breach[] = [];
    const isSolved = episode.periods.every((t) => {
      const period = ease(periods[t]);
      if (!trial.feeder.run(t, period)) return false;
      const { excesses, reserveKw } = checkNetwork(trial.feeder, trial.headroomKw[t]);
      periods[t] = { ...period, reserveKw };
      for (const excess of excesses) breaches.push({ time: period.time, ...excess });
      return true;
    });
    const episodes = episodesOf(periods, breaches);
    if (!isSolved || episodes.some(({ limit }) => limit === episode.limit)) continue;
    const [instead, worst] = [heaviestOf(episodes), heaviestOf(day.episodes.filter((other) => !isVoltage(other)))];
    // Where the other voltage limit breaks instead, the band is too narrow, and neither side is the cause.
    if (instead && isVoltage(instead)) continue;
    if (worst && weightOf(worst) > weightOf(episode)) return { day, episode: worst };
    if (instead) return { day: { ...day, periods, trial: { ...trial, setPoints: periods } }, episode: instead };
  }
  return undefined;
}
