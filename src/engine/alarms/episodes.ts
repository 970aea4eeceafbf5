import type { Site } from '../site/schema.ts';
import { PRIORITIES, type AlarmCondition } from './condition.ts';
import { deadbandOf, isDoubted, type AlarmBreach } from './limitAlarms.ts';

/** A condition whose readings can be ranked. */
export interface RatedCondition extends AlarmCondition {
  /** How far past its limit the reading is. */
  excessDeadbands?: number;
}

type Rating = Pick<RatedCondition, 'priority' | 'excessDeadbands'>;

export const LIMIT_KINDS: AlarmCondition['kind'][] = ['voltage', 'loading', 'reserve'];

/** 0 is the most urgent. */
export const rankOf = ({ priority }: Rating): number => PRIORITIES.indexOf(priority);

export const worstFirst = (a: Rating, b: Rating): number =>
  rankOf(a) - rankOf(b) || (b.excessDeadbands ?? 0) - (a.excessDeadbands ?? 0);

/** Of equals, the last. */
export const worstOf = <One extends Rating>(all: One[]): One =>
  all.reduce((worst, one) => (worstFirst(one, worst) <= 0 ? one : worst));

/** Rates each limit alarm by the worst of the breaches that it stands for. */
export function withExcess(site: Site, conditions: AlarmCondition[], breaches: AlarmBreach[]): RatedCondition[] {
  return conditions.map((condition) => {
    if (!LIMIT_KINDS.includes(condition.kind)) return condition;
    const [, kind, side, doubted] = condition.key.split(':');
    const own = breaches.filter((one) => one.kind === kind && one.side === side && isDoubted(one) === !!doubted);
    return { ...condition, excessDeadbands: Math.max(0, ...own.map((one) => one.amount / deadbandOf(site, one))) };
  });
}

/** The key of an episode that was over by the time its readings came. */
export const pastKey = (cause: string, fromMs: number): string => `past:${cause}:${fromMs}`;

/** What the episodes of one alarm have in common, whether they were seen as they happened or afterwards. */
export const causeOf = ({ key }: { key: string }): string => /^past:(.*):\d+$/.exec(key)?.[1] ?? key;
