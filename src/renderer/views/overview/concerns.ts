import type { RouteLocationRaw } from 'vue-router';
import { attentionOf, LIMIT_KINDS } from '../../../engine/alarms/attention.ts';
import type { PresentState } from '../../../main/service/live/presentState.ts';
import type { Standing } from '../../../main/service/live/standing.ts';
import type { Tone } from '../../components/icons.ts';
import { tomorrowStateOf } from '../../components/schedule/tomorrow.ts';
import { describeLastBreach } from '../../components/schedule/weighing.ts';
import { linkTo, nameOf } from '../../components/schedule/wording.ts';
import { formatDay } from '../../format.ts';
import { say, sentences } from '../../i18n.ts';
import { t } from '../../locales/overview.ts';

/** What the verdict rests on, from the Overview or from the board. */
type Judged = Omit<Standing, 'now'> & { now: Pick<PresentState, 'source' | 'support' | 'breaches'> | null };

/** A reason why the operator is needed, and where to go about it. */
interface Concern {
  text: string;
  isUrgent?: boolean;
  link?: { label: string; to: RouteLocationRaw };
}

export const planLink = (day: string): RouteLocationRaw => ({ path: '/dispatch', query: { day, plan: null } });

function ofFeeder({ alarms, now, breachText, lastBreach, nowMs }: Judged): Concern[] {
  const { standing } = attentionOf(alarms);
  const isUrgent = standing.some(({ alarm }) => alarm.priority === 'high');
  const isNamed = standing.some(({ alarm }) => alarm.timing === 'present' && LIMIT_KINDS.includes(alarm.kind));
  const outside = sentences(t('outsideNow'), !isNamed && breachText && say(breachText));
  return [
    ...(now?.breaches.length ? [{ text: outside }] : []),
    ...(lastBreach ? [{ text: describeLastBreach(lastBreach, nowMs), isUrgent: lastBreach.priority === 'high' }] : []),
    ...(standing.length ? [{ text: t('standing', { count: standing.length }), isUrgent }] : []),
  ];
}

function ofDoubts({ doubts }: Judged): Concern[] {
  const meters = doubts.meters.filter(({ verdict }) => !verdict).length;
  const devices = doubts.devices.length + Number(doubts.isTapStuck);
  return [
    ...(meters ? [{ text: t('metersInDoubt', { count: meters }) }] : []),
    ...(devices ? [{ text: t('devicesOut', { count: devices }) }] : []),
  ];
}

function ofProposals({ proposals }: Judged): Concern[] {
  if (proposals.length === 0) return [];
  const [first] = proposals;
  const text =
    proposals.length === 1
      ? t('waits', { name: nameOf(first), day: formatDay(first.day) })
      : t('manyWait', { count: proposals.length });
  return [{ text, link: { label: t('review'), to: '/approval' } }];
}

function ofPlan({ active, proposals, day }: Judged): Concern[] {
  const isReplacementWaiting = proposals.some((one) => one.day === day && one.staleReasons.length === 0);
  const link = isReplacementWaiting ? undefined : { label: t('planToday'), to: planLink(day) };
  if (!active) return [{ text: t('noPlanToday'), link }];
  const seePlan = { label: t('seePlan'), to: linkTo('/dispatch', active) };
  return [
    ...(active.status === 'violated' ? [{ text: t('activeViolated'), link: seePlan }] : []),
    ...(active.staleReasons.length ? [{ text: t('activeStale'), link }] : []),
  ];
}

function ofPins({ unmetPins }: Judged): Concern[] {
  return unmetPins.length ? [{ text: t('pinUnmet') }] : [];
}

const ofUnserved = ({ unserved }: Judged): Concern[] => (unserved.length ? [{ text: t('energyShort') }] : []);

/** An approved plan that will start at midnight on wrong inputs. One that waits is a concern already. */
function ofTomorrow(standing: Judged): Concern[] {
  if (standing.tomorrow?.version.state !== 'active' || tomorrowStateOf(standing) !== 'outdated') return [];
  return [{ text: t('tomorrowOutdated') }];
}

export const concernsOf = (overview: Judged): Concern[] =>
  [ofFeeder, ofDoubts, ofPlan, ofPins, ofUnserved, ofTomorrow, ofProposals].flatMap((of) => of(overview));

/** The Overview's first line. Only measurements that vouch for every voltage can say that all is well. */
export function verdictOf(overview: Judged): { tone: Tone; title: string; text: string } {
  const concerns = concernsOf(overview);
  const attention = attentionOf(overview.alarms);
  const shelved = attention.shelved.length;
  const out = overview.devicesOut.filter(
    ({ cause, fromMs }) => ['outage', 'pin'].includes(cause) && fromMs <= overview.nowMs,
  ).length;
  const text = sentences(
    ...concerns.map((concern) => concern.text),
    ...(shelved ? [t('shelved', { count: shelved })] : []),
    ...(out ? [t('takenOut', { count: out })] : []),
  );
  if (concerns.some(({ isUrgent }) => isUrgent)) return { tone: 'alarm', title: t('actNow'), text };
  if (concerns.length > 0) return { tone: 'warning', title: t('attention'), text };
  if (shelved) return { tone: 'info', title: t('nothingNew'), text };
  const cleared = attention.open.length;
  if (cleared)
    return { tone: 'info', title: t('noneStands'), text: sentences(t('toAcknowledge', { count: cleared }), text) };
  const { now } = overview;
  if (now?.source !== 'measured') return { tone: 'normal', title: t('planHolds'), text };
  if (now.support === 'full') return { tone: 'normal', title: t('allWell'), text };
  return {
    tone: 'info',
    title: t('noneSeen'),
    text: sentences(t(now.support === 'none' ? 'noVoltageMeasured' : 'voltagesUnsure'), text),
  };
}
