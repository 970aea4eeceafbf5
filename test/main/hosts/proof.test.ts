import { read, utils } from '@e965/xlsx';
import { afterEach, expect, test, vi } from 'vitest';
import type { Schedule } from '../../../src/engine/dispatch/schedule.ts';
import { register as registerHistory } from '../../../src/main/hosts/cli/commands/history.ts';
import { useLanguage } from '../../../src/main/hosts/cli/language.ts';
import { printSchedule } from '../../../src/main/hosts/cli/printSchedule.ts';
import { reportLive } from '../../../src/main/hosts/cli/reportLive.ts';
import { digestOfPlan } from '../../../src/main/service/board/tomorrow.ts';
import { runCommand } from '../../support/command.ts';
import { openComputer } from '../../support/computer.ts';
import { exampleSite } from '../../support/examples.ts';
import { solve, syntheticDay } from '../../support/problems.ts';
import { FALLBACK_TEXT, HARD_DAY, makeDaysHard } from '../../support/proofs.ts';
import { DAY } from '../../support/service.ts';

afterEach(() => {
  useLanguage('en');
  vi.restoreAllMocks();
});

test('a waste-free proof and a fallback reach the history, the log of a run, exports and another computer', async () => {
  const [desk, other] = [await openComputer(`${DAY}T00:00:00+02:00`), await openComputer(`${DAY}T00:00:00+02:00`)];
  const siteId = await desk.addSite();
  desk.addForecast(siteId, DAY);
  makeDaysHard(desk.context);
  const told = vi.spyOn(console, 'error').mockReturnValue();
  const heading = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  reportLive(desk.context, siteId, true);
  heading.mockRestore();
  const { id: scheduleId } = await desk.planAndApprove(siteId, DAY);
  expect(told.mock.calls.join('\n')).toMatch(/active \(optimal without waste\)\.\n.*usual way\. The search did not/);
  expect(digestOfPlan(desk.context, scheduleId).fallbacks).toEqual(HARD_DAY.fallbacks);

  const history = (...flags: string[]) => runCommand([registerHistory], ['history', '--data', desk.dataDir, ...flags]);
  expect(JSON.parse(await history('--json')).schedules[0]).toMatchObject({
    status: 'feasible',
    wastePenalty: 123.45,
    wasteFreeGap: 0.0002,
    fallbacks: HARD_DAY.fallbacks,
  });
  expect(await history()).toMatch(/optimal without waste.*not worked out in the usual way/);

  const json = await desk.call('schedules.export', { scheduleId, format: 'json' });
  expect(JSON.parse(Buffer.from(json.base64, 'base64').toString())).toMatchObject(HARD_DAY);
  expect((await desk.call('schedules.export', { scheduleId, format: 'csv' })).name).toContain(
    'not worked out as usual',
  );
  const book = read((await desk.call('schedules.export', { scheduleId, format: 'xlsx', language: 'zh' })).base64);
  expect(Object.fromEntries(utils.sheet_to_json<[string, unknown]>(book.Sheets.说明, { header: 1 }))).toMatchObject({
    求解结果: '无浪费最优',
    '无浪费最优间隙 (%)': 0.02,
    '浪费罚金 (CNY)': 123.45,
    未按常规方法算出: FALLBACK_TEXT.zh,
  });

  const { name, base64 } = await desk.call('transfer.export', { siteId });
  await other.call('transfer.import', { file: { name, base64 } });
  expect((await other.call('schedules.get', { scheduleId: 1 })).schedule).toMatchObject(HARD_DAY);
});

test('a printed plan leads with its waste-free gap, and is called optimal only where that proves it', async () => {
  const site = exampleSite();
  const solved = await solve(syntheticDay(site));
  function printed(changes: Partial<Schedule>): string {
    const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true).mockClear();
    printSchedule(site, { ...solved, ...changes });
    return write.mock.calls.join('');
  }
  expect(printed({})).not.toMatch(/waste|usual/i);
  expect(printed(HARD_DAY)).toMatch(
    /Optimal without waste: a waste-free gap of 0\.0200%.*\n.*worth less than nothing.*\n.*123\.45.*\n.*10\.0000%\.\n.*did not settle/,
  );
  expect(printed({ ...HARD_DAY, wasteFreeGap: 0.002 })).toMatch(/\d\. The waste-free gap is 0\.2000%/);
  expect(printed({ ...HARD_DAY, gap: 3 })).not.toMatch(/No useful bound|waste were allowed/);
  expect(printed({ status: 'violated', fallbacks: HARD_DAY.fallbacks })).toContain(FALLBACK_TEXT.en);
  useLanguage('zh');
  const verdict = printed(HARD_DAY).split('\n\n').at(-1);
  expect(verdict).toMatch(/无浪费最优间隙为 0\.0200%[^]*搜索未能收敛/);
  expect(verdict).not.toMatch(/[a-z]{3}/i);
});
