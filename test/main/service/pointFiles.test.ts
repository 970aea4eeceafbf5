import * as XLSX from '@e965/xlsx';
import { expect, test } from 'vitest';
import { exampleSite } from '../../support/examples.ts';
import { refusalOf } from '../../support/refusal.ts';
import { workbookOf } from '../../support/seriesFiles.ts';
import { openTestService } from '../../support/service.ts';

test('a template that is filled in comes back as a list that can be saved, and a fault names its file', async () => {
  const { call } = await openTestService();
  const { id: siteId } = await call('sites.save', { site: exampleSite() });
  async function filledIn(role: 'link' | 'station', count: number) {
    const { base64 } = await call('points.export', { siteId, role, format: 'xlsx', language: 'zh' });
    const rows = XLSX.utils.sheet_to_json<unknown[]>(XLSX.read(base64).Sheets['点表'], { header: 1 });
    for (const [at, row] of rows.slice(1, count + 1).entries()) row[2] = `${4001 + at}H`;
    const file = { name: '点表.xlsx', base64: workbookOf({ 点表: rows }).toString('base64') };
    return { file, unfilled: rows.length - 1 - count };
  }

  const link = await filledIn('link', 9);
  const { points, skipped } = await call('points.read', { siteId, file: link.file });
  expect([points.length, skipped.noAddress]).toEqual([9, link.unfilled]);
  expect(points).toContainEqual(expect.objectContaining({ channel: 'voltage:18', unit: 'kV' }));
  const saved = await call('live.configure', { siteId, changes: { iec104: [{ host: '127.0.0.1', points }] } });
  expect(saved.iec104[0].points).toEqual(points);

  const station = await filledIn('station', 1);
  const served = await call('points.read', { siteId, role: 'station', file: station.file });
  expect(served.points).toMatchObject([{ channel: 'kw:PV10', address: 16385 }]);
  const { message } = await refusalOf(call('points.read', { siteId, role: 'station', file: link.file }));
  expect(message).toMatch(/^点表\.xlsx, sheet "点表", row 2: The site has no set point that is called "soc:ESS14"/);
});
