import { COST_NAMES, COST_TERMS } from '../../common/costNames.ts';
import type { Text } from '../../common/text.ts';
import { ENERGIES, type BillRow, type Side } from './bill.ts';
import { BILL_WORDS } from './words.ts';

/** `saving` is what no dispatch takes beyond the real case. A line that belongs to neither side has only that. */
export interface StatementLine {
  name: Text;
  unit: string;
  actual?: number;
  noDispatch?: number;
  saving: number;
  isSum?: boolean;
}

const LEAST_SHOWN = 0.005;

const isShown = (...amounts: (number | undefined)[]): boolean =>
  amounts.some((amount = 0) => Math.abs(amount) >= LEAST_SHOWN);

function lineOf(row: BillRow, name: Text, unit: string, valueOf: (side: Side) => number): StatementLine {
  const [actual, noDispatch] = [valueOf(row.actual), valueOf(row.noDispatch)];
  return { name, unit, actual, noDispatch, saving: noDispatch - actual };
}

const isUsed = ({ actual, noDispatch }: StatementLine): boolean => isShown(actual, noDispatch);

/** The terms that come to something, their total, and how that leads to the saving. */
export function moneyLinesOf(row: BillRow): StatementLine[] {
  const { currency: unit, energyCredit, saving } = row;
  const credit = [
    { name: BILL_WORDS.energyCredit, unit, saving: energyCredit },
    { name: BILL_WORDS.netSaving, unit, saving, isSum: true },
  ];
  return [
    ...COST_TERMS.map((term) => lineOf(row, COST_NAMES[term], unit, ({ terms }) => terms[term])).filter(isUsed),
    { ...lineOf(row, BILL_WORDS.total, unit, ({ cost }) => cost), isSum: true },
    ...(isShown(energyCredit) ? credit : []),
  ];
}

export const energyLinesOf = (row: BillRow): StatementLine[] =>
  ENERGIES.map((key) => lineOf(row, BILL_WORDS[key], 'kWh', (side) => side[key])).filter(isUsed);
