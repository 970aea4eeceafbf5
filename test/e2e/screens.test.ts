import type { Page } from 'playwright';
import { expect, test } from 'vitest';
import type { Service } from '../../src/main/service/service.ts';
import { axeFindings, openConsole } from './harness.ts';
import { menuPaths, settled, type Session } from './session.ts';
import { chooseNewSite, DAY, OPERATOR, ownSite } from './shift.ts';

/** Gives every screen something to show: an active plan, a proposal, measurements and an alarm. */
async function fillDesk(service: Service) {
  const siteId = await chooseNewSite(service, ownSite({ name: '北区馈线' }));
  const { id } = await service.call('plans.create', { siteId, day: DAY, forecast: 'synthetic' });
  await service.call('schedules.approve', { scheduleId: id, operator: '调度员甲' });
  const values = Object.entries({ load: 1, pv: 0, wind: 0 }).map(([channel, value]) => ({ channel, value }));
  await service.call('live.enter', { siteId, values });
  await service.call('live.correctNow', { siteId });
  await service.call('live.configure', { siteId, changes: { cycleMinutes: 15, gamma: 0.03, scheme: 'twoStage' } });
}

/** Gathers what `inspect` finds on each screen of the menu and on each of its tabs. */
async function onEveryScreen({ page, open }: Session, inspect: (page: Page) => Promise<string[]>): Promise<string[]> {
  const paths = await menuPaths(page);
  expect(paths.length).toBeGreaterThanOrEqual(15);
  const findings: string[] = [];
  for (const path of paths) {
    await open(path);
    const tabs = page.getByRole('tab');
    for (let tab = 0; tab < Math.max(1, await tabs.count()); tab++) {
      if (tab > 0) await tabs.nth(tab).click();
      await settled(page);
      findings.push(...(await inspect(page)).map((finding) => `${path}, tab ${tab + 1}: ${finding}`));
    }
  }
  return findings;
}

const overflow = (page: Page) =>
  page.getByRole('main').evaluate((main) => (main.scrollWidth > main.clientWidth ? ['wider than the window'] : []));

/** Units, column names of the file formats, and names of products. */
const UNTRANSLATED = new Set(
  'kvar kvarh load wind price time feederdesk modbus pandapower matpower excel node'.split(' '),
);
/** Paths, file endings, commands, quoted file names, and the example site's name. */
const LITERALS = /\S*[/\\]\S*|\.\w+|feederdesk \w+|--[\w-]+|“\w+”|IEEE 33-bus active feeder/g;

async function englishWords(page: Page): Promise<string[]> {
  const text = await page.evaluate(() => {
    const copy = document.body.cloneNode(true) as HTMLElement;
    for (const name of copy.querySelectorAll('[translate=no], code')) name.remove();
    const spoken = [...copy.querySelectorAll('*')].flatMap((element) => [
      ...['aria-label', 'placeholder', 'title'].map((name) => element.getAttribute(name)),
      ...[...element.childNodes].map((node) => (node.nodeType === Node.TEXT_NODE ? node.textContent : '')),
    ]);
    return spoken.join(' ');
  });
  const words = text.replace(LITERALS, '').match(/\b[A-Za-z][a-z]{3,}\b/g) ?? [];
  return [...new Set(words)].filter((word) => !UNTRANSLATED.has(word.toLowerCase()));
}

const JARGON =
  /γ|\b(gamma|gap(?! in operation)|bound|objective|solver?|the paper|bat (search|algorithm))\b|间隙|下界|目标值|论文|求解(?!详情)|蝙蝠/gi;
const NONSENSE = /NaN|Infinity|∞|undefined|−0(\.0+)?(?![\d.])|\b0\.0+\spu\b(?!·)|\d{3,} (days|hours) ago/g;
/** Ids of settings and channels, and English stops or spaces between Chinese sentences. */
const FRAGMENTS = /\b[a-z]{2,}[A-Z][a-z]+|\b[a-z]+ = |\p{sc=Han}[,.;] |[。；，] \p{sc=Han}/gu;

/** What is read without opening a disclosure. A file's column names, and links and asides that stand apart, are left out. */
const shownText = (page: Page): Promise<string> =>
  page.locator('main').evaluate((main: HTMLElement) => {
    const names = [...main.querySelectorAll<HTMLElement>('[translate=no], code, td a, .others')];
    for (const name of names) name.style.display = 'none';
    const text = main.innerText;
    for (const name of names) name.style.display = '';
    // The data folder's name ends in random letters.
    return text.replace(/feederdesk-console-\w+/g, '');
  });

async function badWords(page: Page): Promise<string[]> {
  const text = await shownText(page);
  const isOperating = await page.locator('nav [role=group]').first().locator('[aria-current=page]').count();
  return [NONSENSE, ...(isOperating ? [JARGON] : [])].flatMap((words) => text.match(words) ?? []);
}

/** A second plan waits beside the first, on a feeder whose voltage collapses all day. */
async function overloadDesk(service: Service) {
  const { network } = ownSite();
  const buses = network.buses.map((bus) => ({ ...bus, loadKw: 30 * bus.loadKw }));
  const siteId = await chooseNewSite(service, ownSite({ network: { ...network, buses } }));
  const plan = () => service.call('plans.create', { siteId, day: DAY, forecast: 'synthetic' });
  await service.call('schedules.approve', {
    scheduleId: (await plan()).id,
    operator: OPERATOR,
    acceptViolations: true,
  });
  await plan();
}

test('every screen is accessible, plainly worded and fits the window, in English and the light theme', async () => {
  const session = await openConsole({ prepare: fillDesk });
  expect(
    await onEveryScreen(session, async (page) => [
      ...(await axeFindings(page)),
      ...(await overflow(page)),
      ...(await badWords(page)),
    ]),
  ).toEqual([]);

  const { page } = session;
  await session.open('/dispatch');
  await page.getByText('How it was solved').click();
  expect(await badWords(page)).toContain('Objective');

  await overloadDesk(session.service);
  await page.reload();
  await settled(page);
  await session.open('/approval');
  const lowest = await page
    .getByRole('row', { name: /^Lowest voltage/ })
    .getByRole('cell')
    .allInnerTexts();
  expect(lowest.slice(-3)).toEqual(['voltage collapse', 'voltage collapse', '–']);
  expect(await shownText(page)).not.toMatch(/Reserve.*−\d/);
});

test('every screen is wholly Chinese, and legible in the dark theme', async () => {
  const session = await openConsole({ language: 'zh', theme: 'dark', prepare: fillDesk });
  const inspect = async (page: Page) => [
    ...(await axeFindings(page, ['color-contrast'])),
    ...(await englishWords(page)),
    ...((await shownText(page)).match(FRAGMENTS) ?? []),
    ...(await badWords(page)),
  ];
  expect(await onEveryScreen(session, inspect)).toEqual([]);
});
