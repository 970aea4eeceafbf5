import type { Page } from 'playwright';
import { LOOPBACK } from '../../src/main/telemetry/host.ts';
import { serveStation } from '../../src/main/telemetry/iec104/server.ts';
import { settled, startSession } from '../../test/e2e/session.ts';
import { feederWithPoints } from '../../test/support/longFeeder.ts';
import { report, timed } from '../support.ts';

const [FEW, MANY] = [100, 5000];
const STEP_TARGET_MS = 1000;
const PATIENCE = { timeout: 120_000 };
const SENT: Record<string, number | undefined> = { voltage: 1, closed: 1 };

const painted = (page: Page): Promise<unknown> =>
  page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));

/** Each step from the click or the key until its result is painted. */
async function timeSteps(count: number): Promise<Map<string, number>> {
  const { site, points } = feederWithPoints(count);
  const values = points.map(({ channel, address }) => ({
    address,
    kind: 'float' as const,
    value: SENT[channel.split(':')[0]] ?? 2,
    isInvalid: false,
  }));
  const station = await serveStation({ port: 0, timeZone: 'UTC', nowMs: Date.now, values: () => values });
  let siteId = 0;
  const session = await startSession({
    hash: '#/live',
    threads: 2,
    prepare: async ({ call }) => {
      siteId = (await call('sites.save', { site })).id;
      await call('app.setPreferences', { siteId });
    },
  });
  const { page, service } = session;
  const figures = new Map<string, number>();
  const click = (name: string): Promise<void> => page.locator(`button:text-is("${name}")`).click();
  const type = (label: string, typed: string): Promise<void> => page.getByLabel(label, { exact: true }).fill(typed);
  async function step(name: string, act: () => Promise<unknown>, shows?: string): Promise<void> {
    const shown = (): Promise<unknown> =>
      page.waitForFunction((text) => document.body.textContent.includes(text), shows ?? '', PATIENCE);
    figures.set(
      name,
      await timed(() =>
        act()
          .then(shown)
          .then(() => painted(page)),
      ),
    );
  }
  const csv = ['channel,address', ...points.map(({ channel, address }) => `${channel},${address}`)].join('\n');
  const file = { name: 'points.csv', mimeType: 'text/csv', buffer: Buffer.from(csv) };

  try {
    await click('Sources');
    await click('Add a station…');
    await type('Station’s address', LOOPBACK);
    await type('Station’s port', String(station.port));
    await step('import a file', () => page.locator('input[type=file]').setInputFiles(file), 'points were read');
    await step('take its points', () => click('Use these points'));
    await step('edit a point', () => type('Scale, point 1', '2'));
    await step('search the points', () => type('Find a point', 'voltage 5'));
    await step('test the station', () => click('Test the station'), 'Test reading');
    await step('save', () => click('Save the station'), 'Saved.');
    await service.call('live.configure', { siteId, changes: { isOn: true } });
    await page.getByText(/Values taken: [1-9]/).waitFor(PATIENCE);
    await settled(page);
    await step('read the status', () => service.call('live.status', { siteId }));
    await step('open Now', () => click('Now'), 'Latest values');
    await step('search the values', () => type('Search the values', 'voltage 5'));
    await step('open the typed values', () => click('Type values…'), 'Type values in');
    await step('search them', () => page.locator('dialog input[type=search]').fill('current 5'), 'Current in branch');
    if (session.faults.length > 0) throw new Error(session.faults.join('\n'));
    return figures;
  } finally {
    await session.close();
    await station.close();
  }
}

export async function run(): Promise<void> {
  const [few, many] = [await timeSteps(FEW), await timeSteps(MANY)];
  const rows = [...many].map(([step, ms]) => ({
    step,
    [`${FEW} points, ms`]: Math.round(few.get(step)!),
    [`${MANY} points, ms (target ${STEP_TARGET_MS})`]: Math.round(ms),
    ratio: (ms / few.get(step)!).toFixed(1),
    met: ms <= STEP_TARGET_MS,
  }));
  report('The Live screen with an IEC 104 point list', rows);
}
