import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isoTime, MINUTE_MS } from '../../src/engine/common/time.ts';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import { parseSite } from '../../src/engine/site/parse.ts';
import type { Site } from '../../src/engine/site/schema.ts';
import { examplesDir } from '../../src/main/paths.ts';
import type { Service } from '../../src/main/service/service.ts';
import { mouse, type Hands } from './hands.ts';
import { settled, type Session } from './session.ts';

export const DAY = '2026-06-18';
export const OPERATOR = 'Operator A';

/** No sun, still air, and a load well above its forecast. */
export const CLOUD_BANK = { load: 0.92, pv: 0.03, wind: 0.03 };

/** An example network under another name, which the console treats as a user's own site. */
export function ownSite(changes: Partial<Site> = {}, example = 'ieee33'): Site {
  const site = JSON.parse(readFileSync(join(examplesDir, `${example}.json`), 'utf8'));
  return parseSite({ ...site, name: 'North feeder', ...changes });
}

export async function chooseNewSite(service: Service, site = ownSite()): Promise<number> {
  const { id } = await service.call('sites.save', { site });
  await service.call('app.setPreferences', { siteId: id });
  return id;
}

export function forecastFile(site: Site, day = DAY): { name: string; mimeType: string; buffer: Buffer } {
  const { startMs, stepMinutes, columns } = syntheticProfiles(site, day, day, 'forecast');
  const rows = Array.from(columns.load, (load, at) => {
    const time = isoTime(startMs + at * stepMinutes * MINUTE_MS, site.timeZone);
    return [time, load, columns.pv[at], columns.wind[at]].join();
  });
  return { name: 'forecast.csv', mimeType: 'text/csv', buffer: Buffer.from(['time,load,pv,wind', ...rows].join('\n')) };
}

/** What an operator does in a shift, step by step, in English. */
export function shiftOf(session: Session, hands: Hands = mouse) {
  const { page } = session;
  const dialog = page.getByRole('dialog');
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const field = (label: string) => dialog.getByLabel(label, { exact: true });

  async function goTo(screen: string) {
    await hands.press(page.getByRole('navigation').getByRole('link', { name: screen }));
    await page.getByRole('heading', { level: 1, name: screen }).waitFor();
    await settled(page);
  }

  async function submit(name: string) {
    await hands.press(dialog.getByRole('button', { name, exact: true }));
    await dialog.waitFor({ state: 'detached' });
    await settled(page);
  }

  async function sign(note: string) {
    await hands.type(field('Your name'), OPERATOR);
    await hands.type(field('Note'), note);
  }

  return {
    dialog,
    button,
    field,
    goTo,
    submit,
    sign,
    async chooseForecastFile(file: ReturnType<typeof forecastFile>) {
      await hands.press(button('Plan this day…'));
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), hands.press(button('Use a file…'))]);
      await chooser.setFiles(file);
      await field('Forecast').locator('option:checked', { hasText: file.name }).waitFor({ state: 'attached' });
      await settled(page);
    },
    async approve(note: string) {
      await hands.press(button('Approve…'));
      await sign(note);
      await submit('Approve');
    },
    async previewOutage(device: string, from: string, until: string) {
      await hands.press(button(`Pin ${device}`));
      await hands.choose(field('From'), from);
      await hands.choose(field('Until'), until);
      await hands.choose(field('Action'), 'Take out');
      await hands.press(button('Preview'));
      await button('Propose this change').waitFor();
    },
    async measure(siteId: number, time: string, perUnit: Record<string, number>) {
      session.setTime(`${DAY}T${time}:00+02:00`);
      const values = Object.entries(perUnit).map(([channel, value]) => ({ channel, value }));
      await session.service.call('live.enter', { siteId, values });
      await page.getByRole('banner').getByText(time, { exact: true }).waitFor();
      await settled(page);
    },
    async correct() {
      await hands.press(button('Correct now'));
      await page.getByRole('heading', { name: /Correction v\d/ }).waitFor();
      await settled(page);
    },
    async download(format: string) {
      const name = `Export the set points as ${format}`;
      const [download] = await Promise.all([page.waitForEvent('download'), hands.press(button(name))]);
      return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
    },
  };
}
