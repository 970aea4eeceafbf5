import { LIMIT_KINDS } from '../../../engine/alarms/attention.ts';
import type { Device } from '../../../engine/devices/kind.ts';
import type { SetPointChange } from '../../../engine/history/changes.ts';
import type { LimitOutcome } from '../../../engine/history/limitOutcomes.ts';
import type { LastBreach } from '../../../main/service/live/lastBreach.ts';
import type { Weighed } from '../../../main/service/plans/weighing.ts';
import { formatAge, formatKw, formatPercent, formatReserve, formatTime, formatWithUnit } from '../../format.ts';
import { say, sentences } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/weighing.ts';
import type { Tone } from '../icons.ts';
import { formatSetPoint } from './wording.ts';

type Headline = Parameters<typeof t>[0];

const isOfLimit = ({ kind, key }: Weighed['alarms'][number]): boolean =>
  LIMIT_KINDS.includes(kind) && !key.endsWith(':doubted');

/** The alarms that no set point can clear. */
export const otherAlarmsOf = ({ alarms }: Weighed): number =>
  alarms.filter((one) => !isOfLimit(one) && one.kind !== 'noPlan').length;

/** The worst that can be said of a change, with what it does now before what it does later. */
export function headlineOf(weighed: Weighed): [Headline, Tone] {
  const { limits, alarms, lastBreach } = weighed;
  const has = (timing: LimitOutcome['timing'], ...effects: LimitOutcome['effect'][]): boolean =>
    limits.some((one) => one.timing === timing && effects.includes(one.effect));
  const hasAlarm = alarms.some((one) => one.timing === 'present' && isOfLimit(one));
  if (has('present', 'breaks', 'worsens')) return ['harmsNow', 'alarm'];
  if (has('present', 'eases', 'stays'))
    return [has('present', 'clears') ? 'clearsSome' : hasAlarm ? 'staysAlarm' : 'staysNow', 'warning'];
  const isLaterBroken = has('foreseen', 'breaks', 'worsens', 'eases', 'stays');
  if (has('present', 'clears')) return [hasAlarm ? 'clearsAlarm' : 'clearsNow', isLaterBroken ? 'warning' : 'info'];
  if (has('foreseen', 'breaks', 'worsens')) return ['harmsLater', 'alarm'];
  if (lastBreach) return ['unseen', 'warning'];
  if (isLaterBroken) return ['staysLater', 'warning'];
  if (has('foreseen', 'clears')) return ['clearsLater', 'info'];
  if (alarms.some(isOfLimit)) return ['cannotTell', 'warning'];
  return otherAlarmsOf(weighed) ? ['leavesOthers', 'warning'] : ['allHold', 'normal'];
}

export const describeLastBreach = ({ message, readMs }: LastBreach, nowMs: number): string =>
  sentences(t('lastBreach', { age: formatAge(readMs, nowMs) }), say(message));

export function describeOutcome(outcome: LimitOutcome, { fromMs, isAtOnce }: Weighed): string {
  const { kind, side, timing, timeMs, bound } = outcome;
  // A voltage that is just outside must not read as the limit itself.
  const digits = [outcome.without, outcome.with].some((pu) => Math.abs(pu - bound) < 5e-4) ? 4 : 3;
  const formatVoltage = (pu: number): string => (pu > 0 ? formatWithUnit(pu, 'pu', digits) : common('noSolution'));
  const formatShare = (share: number): string => formatPercent(share, 1);
  const [figure, format] = {
    voltage: [common(side === 'min' ? 'lowestVoltage' : 'highestVoltage'), formatVoltage] as const,
    tieLine: [t(side === 'min' ? 'export' : 'import'), formatKw] as const,
    branch: [t('branch'), formatShare] as const,
    reserve: [t('reserve'), formatReserve] as const,
  }[kind];
  const time = formatTime(timing === 'present' ? fromMs : timeMs);
  const figures = t(timing === 'present' && isAtOnce ? 'atOnce' : timing, {
    figure,
    time,
    without: format(outcome.without),
    with: format(outcome.with),
    bound: format(bound),
  });
  return sentences(figures, t(outcome.effect === 'clears' ? 'isWithin' : 'isBroken'));
}

function describeValue(device: Device | undefined, quantity: SetPointChange['quantity'], value: number): string {
  const [isIdle, size] = [Math.abs(value) < 0.5, { value: formatKw(Math.abs(value)) }];
  if (quantity === 'kw' && device?.store) return t(isIdle ? 'idle' : value > 0 ? 'discharging' : 'charging', size);
  if (quantity === 'kw' && device?.sheddable) return t(isIdle ? 'noShedding' : 'shedding', size);
  if (quantity === 'kw' && device?.consumer) return t(isIdle ? 'idle' : 'drawing', size);
  return formatSetPoint(quantity, value);
}

/** `idle → discharging at 250 kW` */
export const describeMove = ({ quantity, from, to }: SetPointChange, device?: Device): string =>
  `${describeValue(device, quantity, from)} → ${describeValue(device, quantity, to)}`;

/** In the order in which the devices first appear. The tap changer stands apart from any device that is called `grid`. */
export const byDevice = (changes: readonly SetPointChange[]): SetPointChange[][] => [
  ...Map.groupBy(changes, ({ device, quantity }) => (quantity === 'tap' ? null : device)).values(),
];
