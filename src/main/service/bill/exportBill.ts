import { text, type Language } from '../../../engine/common/text.ts';
import type { SolveControl } from '../../../engine/dispatch/solver.ts';
import { aboutTable, periodTable, termTable } from '../../../engine/formats/schedule/billTables.ts';
import { csvOf, workbookOf } from '../../../engine/formats/schedule/spreadsheet.ts';
import { BILL_WORDS, cautionsOf } from '../../../engine/history/bill/words.ts';
import { downloadOf, XLSX_TYPE, type Download } from '../core/files.ts';
import { billTask } from './readBill.ts';

type ExportRequest = Parameters<typeof billTask>[0] & {
  site: { name: string; timeZone: string };
  format: 'csv' | 'xlsx';
  /** The rows of a CSV file. A workbook has both. */
  by: 'day' | 'month';
  language: Language;
};

export function exportBillTask(
  { site, format, by, language, ...request }: ExportRequest,
  control: SolveControl,
): Download {
  const bill = billTask(request, control);
  // A CSV file has only its name in which to warn its reader.
  const cautions = cautionsOf(bill).flatMap(({ label }) => label?.[language] ?? []);
  const siteName = [...site.name].slice(0, 30).join('');
  const name = `${[siteName, BILL_WORDS.bill[language], bill.fromDay, bill.toDay, ...cautions].join(' ')}.${format}`;
  const rowsBy = (step: typeof by) => periodTable(bill, step, site.timeZone, language);
  if (format === 'csv') return downloadOf(name, 'text/csv;charset=utf-8', csvOf(rowsBy(by)));
  const sheets = [
    { name: BILL_WORDS.bill[language], rows: termTable(bill, language) },
    { name: text('Months', '按月')[language], rows: rowsBy('month') },
    { name: text('Days', '按日')[language], rows: rowsBy('day') },
    { name: text('About', '说明')[language], rows: aboutTable(bill, site, language) },
  ];
  return downloadOf(name, XLSX_TYPE, workbookOf(sheets));
}
