import type { RouteLocationRaw } from 'vue-router';
import { profilesName } from '../../../engine/common/seriesNames.ts';
import { originText } from '../../../engine/forecast/dayAhead/origin.ts';
import type { SetPointChange } from '../../../engine/history/changes.ts';
import type { ApprovalDecision, ScheduleSummary } from '../../../main/store/schedules.ts';
import { formatDateTime, formatKvar, formatKw, formatNumber, signed } from '../../format.ts';
import { say } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/schedules.ts';

export const nameOf = ({ version, kind }: ScheduleSummary): string => t('versionName', { version, kind: t(kind) });

export const optionOf = (summary: ScheduleSummary): { value: number; label: string } => ({
  value: summary.id,
  label: `${nameOf(summary)} · ${t(summary.state)}`,
});

export function describeDecision({ verdict, operator, timeMs, fallback }: ApprovalDecision): string {
  const time = formatDateTime(timeMs);
  if (operator === null) return t(fallback ? 'appliedAsFallback' : 'appliedAlone', { time });
  return t(verdict === 'approved' ? 'approvedBy' : 'rejectedBy', { operator, time });
}

export const forecastNameOf = (
  made: Pick<ScheduleSummary, 'forecastName' | 'forecastOrigin' | 'isSynthetic'>,
): string =>
  say(made.forecastOrigin ? originText(made.forecastOrigin) : profilesName(made.forecastName, made.isSynthetic));

/** Opens a screen on one version of one day. */
export const linkTo = (path: string, { day, id }: ScheduleSummary): RouteLocationRaw => ({
  path,
  query: { day, schedule: id },
});

export const changedDevice = ({ quantity, device }: SetPointChange): string =>
  quantity === 'tap' ? common('tap') : device;

export function formatSetPoint(quantity: SetPointChange['quantity'], value: number): string {
  if (quantity === 'on') return common(value ? 'on' : 'off');
  if (quantity === 'tap') return signed(formatNumber(value));
  return quantity === 'kw' ? formatKw(value) : formatKvar(value);
}
