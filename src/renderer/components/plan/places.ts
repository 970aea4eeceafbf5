import type { LimitKind } from '../../../engine/dispatch/schedule.ts';
import { common } from '../../locales/common.ts';
import { t } from '../../locales/plan.ts';

/** Where a limit applies, in words. A device is called by its id. */
export function placeOf(kind: LimitKind, where: string | number): string {
  if (kind === 'minVoltage' || kind === 'maxVoltage') return t('busNumber', { id: String(where) });
  if (kind === 'branch') return t('branchNumber', { id: where });
  if (kind === 'import' || kind === 'export') return t('tieLine');
  return kind === 'reserve' ? common('grid') : String(where);
}
