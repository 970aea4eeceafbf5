import { expect, test } from 'vitest';
import { twoBuses } from '../../../support/problems.ts';
import { csvOf, iso, samplesOf } from '../../../support/seriesFiles.ts';
import { openTestService } from '../../../support/service.ts';

const site = twoBuses({
  timeZone: 'Europe/Brussels',
  tariff: [{ from: '00:00', price: 1 }],
  grid: { maxImportKw: 5000, maxExportKw: 5000, exportPrice: 0.1 },
  generators: [{ id: 'WG', bus: 2, kind: 'wind', ratedKw: 500 }],
});

function fileOf(day: string, header: string, cells: string) {
  const content = csvOf(`time,${header}`, samplesOf(day, 1, 60), ({ start }) => `${iso(start)},${cells}`);
  return { name: `${day}.csv`, base64: Buffer.from(content).toString('base64') };
}

test("a range is replayed at the forecast's export prices, and at the site's on a day that has none", async () => {
  const { call } = await openTestService();
  const { id: siteId } = await call('sites.save', { site });
  const [fromDay, toDay] = ['2026-06-16', '2026-06-17'];
  await call('series.import', { siteId, files: [fileOf(fromDay, 'load,wind,FiT (EUR/MWh)', '0,1,400')] });
  await call('series.import', { siteId, files: [fileOf(toDay, 'load,wind', '0,1')] });
  for (const day of [fromDay, toDay])
    await call('series.import', { siteId, kind: 'actuals', files: [fileOf(day, 'load,wind', '0,1')] });

  await call('replays.compare', { siteId, fromDay, toDay, data: 'stored' });
  const [{ id: replayId }] = await call('replays.list', { siteId, kind: 'comparison' });
  const { result } = await call('replays.comparison', { replayId });
  const earnedPerKwh = result.days.map(({ schemes }) => -schemes.rolling!.cost / (500 * 24));
  expect(earnedPerKwh).toEqual([expect.closeTo(0.4, 2), expect.closeTo(0.1, 2)]);
});
