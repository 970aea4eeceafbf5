import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright';
import { serveInBrowser } from '../../src/main/hosts/browser/server.ts';
import { openService, type Service } from '../../src/main/service/service.ts';
import { launchBrowser } from './browser.ts';
import { builtRenderer } from './build.ts';

export interface SessionOptions {
  /** The service's clock stands at this time until `setTime` moves it. */
  now?: string;
  language?: 'en' | 'zh';
  theme?: 'light' | 'dark';
  dataDir?: string;
  threads?: number;
  /** The screen to open on; empty leaves that to the console. */
  hash?: string;
  /** Runs before the page opens. */
  prepare?: (service: Service) => unknown;
}

export type Session = Awaited<ReturnType<typeof startSession>>;

/** Waits until nothing on the page is loading or solving. */
export async function settled(page: Page): Promise<void> {
  await page.waitForFunction(() => document.querySelector('main h1') && !document.querySelector('[aria-busy=true]'));
}

export const menuPaths = (page: Page): Promise<string[]> =>
  page.locator('nav a').evaluateAll((links) => links.map((link) => link.getAttribute('href')!.slice(1)));

/** Notes page errors and any request that would leave the machine. */
function watchForFaults(page: Page, faults: string[]): void {
  page.on('pageerror', (error) => faults.push(`page error: ${error.stack}`));
  page.on('console', (message) => {
    const isAboutRestart = message.text().includes('net::ERR_');
    if (['error', 'warning'].includes(message.type()) && !isAboutRestart) faults.push(`console: ${message.text()}`);
  });
  page.on('request', (request) => {
    if (!/^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url())) faults.push(`outside request: ${request.url()}`);
  });
}

/** The real service on a new data folder, and a browser on its console. */
export async function startSession(options: SessionOptions = {}) {
  const { now = '2026-06-18T10:20:00+02:00', language = 'en', theme = 'light', hash = '#/' } = options;
  const dataDir = options.dataDir ?? mkdtempSync(join(tmpdir(), 'feederdesk-console-'));
  const rendererDir = await builtRenderer();
  const browser = await launchBrowser();
  let nowMs = Date.parse(now);

  async function serve() {
    const service = await openService({ dataDir, nowMs: () => nowMs, threads: options.threads ?? 1, isResident: true });
    return { service, host: await serveInBrowser(service, { port: 0, rendererDir }) };
  }
  async function stop() {
    await running.host.close();
    await running.service.close();
  }

  let running = await serve();
  await running.service.call('app.setPreferences', { language, theme });
  await options.prepare?.(running.service);
  // Far from every site's zone, so a time shown in the browser's own zone is noticed.
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 }, timezoneId: 'America/Denver' });
  const page = await context.newPage();
  const faults: string[] = [];
  watchForFaults(page, faults);
  await page.goto(running.host.url + hash);
  await settled(page);

  return {
    page,
    faults,
    dataDir,
    get service() {
      return running.service;
    },
    get url() {
      return running.host.url;
    },
    setTime: (time: string) => void (nowMs = Date.parse(time)),
    /** Opens a screen by its path, such as `/history`. */
    async open(path: string) {
      await page.evaluate((hash) => (location.hash = hash), path);
      await page.waitForSelector(`main[data-path="${path.split('?')[0]}"]`);
      await settled(page);
    },
    stop,
    async restart() {
      await stop();
      running = await serve();
      await page.goto(running.host.url + hash);
      await settled(page);
    },
    async close() {
      await browser.close();
      await stop();
      if (!options.dataDir) rmSync(dataDir, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
