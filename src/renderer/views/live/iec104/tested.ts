import type { OutputOf } from '../../../../main/service/protocol.ts';
import { formatNumber } from '../../../format.ts';
import { listOf } from '../../../i18n.ts';
import { t } from '../../../locales/iec104.ts';

export type LinkTest = OutputOf<'live.testIec104'>;
export type PointReading = LinkTest['points'][number] | undefined;

export const isUsable = (reading: PointReading): boolean => Boolean(reading?.isPossible && !reading.flag);

export const formatRaw = (raw: number | null): string =>
  raw === null ? formatNumber(raw) : String(Number(raw.toPrecision(7)));

/** Empty where there were none. */
export const skippedTypes = (types: (string | number)[]): string =>
  types.length ? t('unknownTypes', { types: listOf(types) }) : '';
