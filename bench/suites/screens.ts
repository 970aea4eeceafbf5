import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright';
import { text } from '../../src/engine/common/text.ts';
import { addDays, daySpan, HOUR_MS, QUARTER_HOUR_MS } from '../../src/engine/common/time.ts';
import type { Measurement } from '../../src/engine/measurements/measurement.ts';
import type { Profiles } from '../../src/engine/series/profiles.ts';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import { clearAlarm, raiseAlarm } from '../../src/main/service/alarms/alarms.ts';
import { saveProfiles } from '../../src/main/service/series/profiles.ts';
import { openService } from '../../src/main/service/service.ts';
import { addMeasurements } from '../../src/main/store/measurements.ts';
import { menuPaths, settled, startSession, type Session } from '../../test/e2e/session.ts';
import { readSiteFile } from '../../test/support/siteFile.ts';
import { sharedPath } from '../../test/validation/sharedPath.ts';
import { timeOpening } from '../screenTimes.ts';
import { median, report } from '../support.ts';

const TODAY = '2026-06-18';
const NOW = `${TODAY}T18:20:00+02:00`;
const DAYS = 365;
const OPEN_TARGET_MS = 1000;
const CURSOR_TARGET_MS = 100;
const operator = 'Operator A';

function measurementsOf({ startMs, columns }: Profiles): Measurement[] {
  const all = Object.entries(columns).flatMap(([name, values]) =>
    Array.from(values, (value, quarter): Measurement => {
      const [timeMs, spanMs] = [startMs + quarter * QUARTER_HOUR_MS, QUARTER_HOUR_MS];
      return {
        quantity: 'profile',
        name,
        timeMs,
        spanMs,
        value,
        source: 'folder',
        quality: 'good',
        receivedMs: timeMs + spanMs,
      };
    }),
  );
  return all.filter(({ receivedMs }) => receivedMs <= Date.parse(NOW));
}

/** Each day has its own approved plan, an alarm and its measurements. Today has 96 periods, and a proposal waiting. */
async function recordYear(dataDir: string): Promise<number> {
  const site = await readSiteFile(sharedPath('sites/sweden533.json'));
  const firstDay = addDays(TODAY, 1 - DAYS);
  let nowMs = daySpan(firstDay, site.timeZone).fromMs;
  const { call, context, close } = await openService({ dataDir, nowMs: () => nowMs });
  const { id: siteId } = await call('sites.save', { site });
  const words = text('No values have arrived.', '没有收到量测值。');
  for (let day = firstDay; day <= TODAY; day = addDays(day, 1)) {
    nowMs = daySpan(day, site.timeZone).fromMs - HOUR_MS;
    saveProfiles(context, {
      siteId,
      kind: 'forecast',
      name: `${day}.csv`,
      profiles: syntheticProfiles(site, day, day, 'forecast'),
    });
    const { id } = await call('plans.create', { siteId, day, stepMinutes: day === TODAY ? 15 : 60 });
    await call('schedules.approve', { scheduleId: id, operator, acceptViolations: true });
    raiseAlarm(context, siteId, {
      key: day,
      kind: 'staleData',
      timing: 'present',
      priority: 'low',
      message: words,
      advice: words,
    });
    const alarmIds = (await call('alarms.open', { siteId })).map((alarm) => alarm.id);
    await call('alarms.acknowledge', { alarmIds, operator });
    clearAlarm(context, siteId, day);
  }
  addMeasurements(context.db, siteId, measurementsOf(syntheticProfiles(site, firstDay, TODAY, 'actuals')));
  await call('plans.create', { siteId, day: TODAY, stepMinutes: 15 });
  await close();
  return siteId;
}

/** For each of 24 places of the cursor, from the input until the next paint. */
const timeCursor = (page: Page): Promise<number[]> =>
  page.getByRole('slider', { name: 'Time cursor' }).evaluate(async (slider: HTMLInputElement) => {
    const timesMs: number[] = [];
    for (let hour = 0; hour < 24; hour++) {
      const startMs = performance.now();
      slider.value = String(Math.round((hour * Number(slider.max)) / 23));
      slider.dispatchEvent(new Event('input'));
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      timesMs.push(performance.now() - startMs);
    }
    return timesMs;
  });

/** The page is loaded afresh first, so each screen also fetches and compiles its own code. */
async function timeScreens({ page, open }: Session): Promise<Map<string, { openMs: number; cursorMs: number[] }>> {
  const paths = await menuPaths(page);
  await open(paths.at(-1)!);
  await page.reload();
  await settled(page);
  const figures = new Map();
  for (const path of paths) {
    const openMs = await timeOpening(page, path);
    const cursorMs: number[] = [];
    const tabs = page.getByRole('tab');
    for (let tab = 0; tab < Math.max(1, await tabs.count()); tab++) {
      if (tab > 0) await tabs.nth(tab).click();
      await settled(page);
      if (await page.getByRole('slider', { name: 'Time cursor' }).isVisible())
        cursorMs.push(...(await timeCursor(page)));
    }
    figures.set(path, { openMs, cursorMs });
  }
  return figures;
}

async function whileSolving<Result>(
  { service }: Session,
  siteId: number,
  work: () => Promise<Result>,
): Promise<Result> {
  const options = { solver: 'bat' as const, iterations: 100_000, timeLimitMs: HOUR_MS };
  const solve = service.call('plans.create', { siteId, day: TODAY, options }, 'background');
  const endedEarly = solve.then(() => Promise.reject(new Error('The solve ended before the screens were timed.')));
  try {
    return await Promise.race([work(), endedEarly]);
  } finally {
    await service.call('jobs.cancel', { jobId: 'background' });
  }
}

function reportScreens(title: string, figures: Awaited<ReturnType<typeof timeScreens>>): void {
  const rows = [...figures].map(([screen, { openMs, cursorMs }]) => ({
    screen,
    [`opens, ms (target ${OPEN_TARGET_MS})`]: Math.round(openMs),
    'cursor median, ms': cursorMs.length ? Math.round(median(cursorMs)) : '',
    [`cursor worst, ms (target ${CURSOR_TARGET_MS})`]: cursorMs.length ? Math.round(Math.max(...cursorMs)) : '',
    met: openMs <= OPEN_TARGET_MS && cursorMs.every((ms) => ms <= CURSOR_TARGET_MS),
  }));
  report(`Screens on sweden533 with ${DAYS} days of history, ${title}`, rows);
}

export async function run(): Promise<void> {
  const dataDir = mkdtempSync(join(tmpdir(), 'feederdesk-screens-'));
  try {
    const siteId = await recordYear(dataDir);
    const session = await startSession({ dataDir, now: NOW, threads: 2 });
    try {
      reportScreens('at rest', await timeScreens(session));
      reportScreens('while a solve runs', await whileSolving(session, siteId, () => timeScreens(session)));
      if (session.faults.length > 0) throw new Error(session.faults.join('\n'));
    } finally {
      await session.close();
    }
  } finally {
    rmSync(dataDir, { recursive: true, force: true });
  }
}
