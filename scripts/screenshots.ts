// npm run screenshots: works a shift on synthetic data in the real console, and rewrites the pictures in docs/images.
import { join } from 'node:path';
import { addDays } from '../src/engine/common/time.ts';
import { syntheticProfiles } from '../src/engine/series/synthetic.ts';
import { saveProfiles } from '../src/main/service/series/profiles.ts';
import { enter, meterReadings } from '../test/e2e/meters.ts';
import { settled, startSession } from '../test/e2e/session.ts';
import { chooseNewSite, CLOUD_BANK, DAY, forecastFile, ownSite, shiftOf } from '../test/e2e/shift.ts';

const folder = join(import.meta.dirname, '../docs/images');
const site = ownSite({ name: 'Demonstration feeder' });
const session = await startSession({ now: '2026-06-18T06:40:00+02:00' });
const { page, service } = session;
const shift = shiftOf(session);

async function capture(name: string): Promise<void> {
  await settled(page);
  await page.locator('.toast').waitFor({ state: 'detached' });
  await page.mouse.move(0, 0);
  await page.screenshot({ path: join(folder, `${name}.png`) });
}

async function readMeters(siteId: number, time: string, levels: Record<string, number>): Promise<void> {
  session.setTime(`${DAY}T${time}:00+02:00`);
  await enter(service, siteId, await meterReadings(service, siteId, { levels }));
  await page.getByRole('banner').getByText(time, { exact: true }).waitFor();
}

try {
  const siteId = await chooseNewSite(service, site);
  await page.reload();
  await shift.goTo('Dispatch');
  await shift.chooseForecastFile({ ...forecastFile(site), name: 'synthetic forecast.csv' });
  await shift.submit('Plan');
  await shift.approve('Checked against the forecast');
  await page.getByRole('slider', { name: 'Time cursor' }).fill('18');
  await capture('dispatch');
  await shift.goTo('Diagram');
  await capture('diagram');

  await shift.goTo('Dispatch');
  await shift.previewOutage('ESS24', '17:00', '20:00');
  await capture('pin');
  await shift.submit('Propose this change');
  await shift.approve('Inspection of ESS24');

  await shift.goTo('Overview');
  await readMeters(siteId, '10:20', { load: 0.72, pv: 0.58, wind: 0.21 });
  await capture('overview');
  await shift.goTo('Live');
  await page.getByRole('tab', { name: 'Estimate' }).click();
  await capture('estimate');
  await shift.goTo('Overview');
  await readMeters(siteId, '12:05', CLOUD_BANK);
  await page.getByText('A limit is broken now.').waitFor();
  await capture('alarm');
  await shift.correct();
  await capture('approval');

  const profiles = syntheticProfiles(site, addDays(DAY, -30), addDays(DAY, -1), 'actuals');
  saveProfiles(service.context, { siteId, kind: 'actuals', name: 'synthetic readings.csv', profiles });
  await session.open(`/dispatch?day=${addDays(DAY, 2)}&plan`);
  await page.locator('dialog canvas').waitFor();
  await capture('forecast');
  await page.keyboard.press('Escape');
  await session.open(`/history?day=${DAY}`);

  await page.getByRole('button', { name: 'Dark theme' }).click();
  await page.getByLabel('Language').selectOption('zh');
  await capture('history-zh-dark');
} finally {
  await session.close();
}
if (session.faults.length > 0) throw new Error(session.faults.join('\n'));
