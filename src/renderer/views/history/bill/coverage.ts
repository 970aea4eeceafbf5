import { COVERAGES, type BillRow, type Coverage } from '../../../../engine/history/bill/bill.ts';
import { COVERAGE_NAMES } from '../../../../engine/history/bill/words.ts';
import { formatWithUnit } from '../../../format.ts';
import { listOf, say } from '../../../i18n.ts';

export const formatHours = (hours: number): string => formatWithUnit(hours, 'h', Number.isInteger(hours) ? 0 : 2);

export const coveragesOf = ({ hours }: BillRow): Coverage[] => COVERAGES.filter((key) => hours[key] > 0);

/** `Measured 20 h, Only planned 4 h` */
export const coverageText = (row: BillRow): string =>
  listOf(coveragesOf(row).map((key) => `${say(COVERAGE_NAMES[key])} ${formatHours(row.hours[key])}`));
