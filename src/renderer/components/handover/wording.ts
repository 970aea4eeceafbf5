import type { Span } from '../../../engine/common/time.ts';
import { dayOf, formatDateTime, formatTime } from '../../format.ts';
import { t } from '../../locales/report.ts';

/** `2026-06-18 08:00 to 20:00`, with the second day too if it is another. */
export const formatShift = ({ fromMs, toMs }: Span): string =>
  t('span', {
    from: formatDateTime(fromMs),
    to: dayOf(fromMs) === dayOf(toMs) ? formatTime(toMs) : formatDateTime(toMs),
  });
