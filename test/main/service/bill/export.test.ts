import { read, utils } from '@e965/xlsx';
import { expect, it } from 'vitest';
import { arbitrage, DAILY_SAVING, openBilled } from '../../../support/bill.ts';

const near = (value: number) => expect.closeTo(value, 1);

async function exported(choices: { format: 'csv' | 'xlsx'; by?: 'month'; language?: 'zh'; untilMs?: number }) {
  const desk = await openBilled(arbitrage({ name: '=1+1' }));
  await desk.run('2026-06-30');
  await desk.plan('2026-07-01');
  desk.setTime('2026-08-01T00:00:00Z');
  const range = { siteId: desk.siteId, fromDay: '2026-06-29', toDay: '2026-07-01' };
  const { name, base64 } = await desk.call('history.exportBill', { ...range, ...choices });
  const book = read(Buffer.from(base64, 'base64'), { raw: true });
  return { name, book, rowsOf: (sheet = 'Sheet1') => utils.sheet_to_json<Record<string, unknown>>(book.Sheets[sheet]) };
}

it('gives a workbook with the terms, the months, the days and what they rest on', async () => {
  const { name, book, rowsOf } = await exported({ format: 'xlsx' });
  expect(name).toBe('=1+1 Bill 2026-06-29 2026-07-01 partly planned incomplete.xlsx');
  expect(rowsOf('Bill').slice(0, 3)).toEqual([
    { Term: 'Energy bought', Unit: 'EUR', 'With dispatch': near(14_312), 'No dispatch': 14_400, Saving: near(88) },
    { Term: 'Battery wear', Unit: 'EUR', 'With dispatch': near(12.8), 'No dispatch': 0, Saving: near(-12.8) },
    { Term: 'Total', Unit: 'EUR', 'With dispatch': near(14_324.8), 'No dispatch': 14_400, Saving: near(75.2) },
  ]);
  expect(rowsOf('Days')).toMatchObject([
    { Day: '2026-06-29', 'No records (h)': 24, Saving: '' },
    { Day: '2026-06-30', 'Measured (h)': 24, Saving: near(DAILY_SAVING), "No dispatch: The month's peak (kW)": 1000 },
    { Day: '2026-07-01', 'Only planned (h)': 24, 'With dispatch: Basis of the peak': 'Only planned' },
    { Day: 'Total', Saving: near(2 * DAILY_SAVING) },
  ]);
  expect(rowsOf('Months').map(({ Month }) => Month)).toEqual(['2026-06', '2026-07', 'Total']);
  const cells = Object.values(book.Sheets).flatMap((sheet) => Object.values(sheet));
  expect(cells.filter((cell) => cell.f)).toEqual([]);
  expect(cells).toContainEqual(expect.objectContaining({ t: 's', v: '=1+1' }));
  expect(cells).toContainEqual(expect.objectContaining({ v: expect.stringContaining('batteries idle') }));
});

it('gives a CSV file by month in Chinese, up to the time of the bill on the screen', async () => {
  const untilMs = Date.parse('2026-07-01T00:00:00Z');
  const { name, rowsOf } = await exported({ format: 'csv', by: 'month', language: 'zh', untilMs });
  expect(name).toBe('=1+1 账单 2026-06-29 2026-07-01 不完整.csv');
  const [june, july, total] = rowsOf();
  expect(june).toMatchObject({ 月份: '2026-06', 货币: 'EUR', '无调度：合计': '7200' });
  expect(july).toMatchObject({ '尚未发生 (h)': '24' });
  expect(Number(total['节省'])).toBeCloseTo(DAILY_SAVING, 1);
});
