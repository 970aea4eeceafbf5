import { expect, test } from 'vitest';
import { addDays } from '../../src/engine/common/time.ts';
import { syntheticProfiles } from '../../src/engine/series/synthetic.ts';
import { saveProfiles } from '../../src/main/service/series/profiles.ts';
import { openConsole, tile } from './harness.ts';
import { enter, meterReadings } from './meters.ts';
import type { Session } from './session.ts';
import { chooseNewSite, DAY, OPERATOR, ownSite, shiftOf } from './shift.ts';

const TOMORROW = addDays(DAY, 1);
const TOMORROW_WORDS = /Not planned|Out of date|Breaks a limit|Waits for approval|Approved/;

/** What each screen says of the site, as an operator reads it. A screen leaves out what it does not show. */
async function readScreens({ page, open }: Session) {
  const main = page.getByRole('main');
  const words = async (part = main) => (await part.innerText()).replaceAll('\u00a0', ' ');
  const find = (pattern: RegExp, text: string) => pattern.exec(text)?.at(-1);
  const outIn = (text: string) => [...text.matchAll(/(\w+) · Out from/g)].map(([, device]) => device).join();
  const openAlarms = () => main.getByRole('list', { name: 'Open alarms' }).getByRole('listitem').allInnerTexts();
  const voltageAlarmIn = (text: string) => find(/Voltage at bus \d+ is (0\.\d+) pu as measured/, text);
  const standingVoltage = (rows: string[]) => voltageAlarmIn(rows.filter((row) => row.includes('Present')).join());

  await open('/');
  const [text, alarms] = [await words(), await openAlarms()];
  const overview = {
    verdict: await main.locator('.verdict strong').innerText(),
    lowestPu: (await tile(page, 'Voltage')).split('–')[0],
    alarms: alarms.length,
    alarmPu: standingVoltage(alarms),
    out: outIn(text),
    waiting: Number(find(/(\d+) schedules wait/, text) ?? /for [^.]+ waits for a decision/.test(text)),
    tomorrow: find(TOMORROW_WORDS, await words(main.getByRole('group', { name: 'Tomorrow' }))),
  };

  await open('/diagram');
  const details = await words(page.getByRole('group', { name: 'Details' }));
  const diagram = {
    lowestPu: find(/Lowest voltage\s+(\d\.\d+)/, details),
    alarmPu: voltageAlarmIn(details),
    out: outIn(details),
  };

  await open('/approval');
  const queue = await main.getByRole('table', { name: 'Waiting for a decision' }).locator('tbody tr').count();
  const sheet = await words();
  const approval = {
    waiting: queue || Number(!sheet.includes('Nothing waits')),
    ...(sheet.includes('start from the measured state') && { alarmPu: find(/Lowest voltage: (0\.\d+) pu now/, sheet) }),
  };

  await open('/report');
  const stillOpen = await words();
  const report = {
    alarms: (await openAlarms()).length,
    alarmPu: standingVoltage(await openAlarms()),
    out: outIn(stillOpen),
    waiting: find(/Waiting for approval(.*)Today's plan/s, stillOpen)!.match(/ v\d+/g)?.length ?? 0,
    tomorrow: find(TOMORROW_WORDS, stillOpen.slice(stillOpen.indexOf("Tomorrow's plan"))),
  };

  await open('/board');
  const cells = await main
    .getByRole('row', { name: /North feeder/ })
    .getByRole('cell')
    .allInnerTexts();
  const board = {
    verdict: cells[1].trim().slice(0, overview.verdict.length),
    lowestPu: cells[2].split('–')[0],
    alarms: Number(cells[4]),
    waiting: Number(cells[5]),
    tomorrow: cells[6].trim(),
  };
  return { overview, others: { diagram, approval, report, board }, sheet };
}

test('the Overview, diagram, approval, report and board agree through two shifts, midnight and a restart', async () => {
  let siteId = 0;
  const session = await openConsole({
    now: `${DAY}T18:05:00+02:00`,
    async prepare(service) {
      siteId = await chooseNewSite(service);
      const profiles = syntheticProfiles(ownSite(), DAY, TOMORROW, 'forecast');
      saveProfiles(service.context, { siteId, kind: 'forecast', name: 'forecast.csv', profiles });
      const { id } = await service.call('plans.create', { siteId, day: DAY });
      await service.call('schedules.approve', { scheduleId: id, operator: OPERATOR });
    },
  });
  const { page, open } = session;
  const { button, field, sign, submit, approve, correct } = shiftOf(session);
  const main = page.getByRole('main');

  async function measure(time: string, levels?: Record<string, number>, day = DAY) {
    session.setTime(`${day}T${time}:00+02:00`);
    await enter(session.service, siteId, await meterReadings(session.service, siteId, { levels }));
  }
  async function agreeOn(expected: object) {
    const { overview, others, sheet } = await readScreens(session);
    expect(overview).toMatchObject(expected);
    expect(Object.fromEntries(Object.keys(others).map((screen) => [screen, overview]))).toMatchObject(others);
    return sheet;
  }

  // The day shift: all is well, and then the load runs far above its forecast.
  await measure('18:05');
  await agreeOn({ verdict: expect.stringContaining('All is well'), alarms: 0, waiting: 0, tomorrow: 'Not planned' });
  const heavy = { load: 1.15, pv: 0, wind: 0.03 };
  await measure('19:05', heavy);
  await open('/');
  await correct();
  const alarmPu = expect.stringMatching(/^0\.9[0-4]/);
  expect(await agreeOn({ verdict: 'Act now', alarms: 2, alarmPu, waiting: 1 })).toContain('Approving clears the alarm');
  await open('/approval');
  await approve('Voltage at bus 18');

  // The alarms clear. Tomorrow is planned, and then a battery goes out, so both days are planned again.
  await measure('19:20', heavy);
  await measure('19:50');
  await open('/board');
  await button('Plan tomorrow for all').click();
  await button('Approve 1 plan…').click();
  await submit('Approve');
  await open('/');
  await button('Take a device out…').click();
  await field('Device').selectOption('ESS24');
  await sign('Cell fault');
  await submit('Take out');
  const handedOver = { alarms: 2, alarmPu: undefined, out: 'ESS24', waiting: 2, tomorrow: 'Waits for approval' };
  expect(await agreeOn(handedOver)).toContain('orders still go to what is out: ESS24');
  await open('/report');
  await page.getByRole('textbox', { name: 'New handover note' }).fill('Two plans without ESS24 wait');
  await button('Sign the note').click();
  await main.getByText(/^Signed by/).waitFor();

  // The night shift finds all of it after a restart, and decides.
  await session.stop();
  session.setTime(`${DAY}T20:05:00+02:00`);
  await session.restart();
  await main.getByRole('group', { name: 'Last handover note' }).getByText('Two plans without ESS24 wait').waitFor();
  await measure('20:05');
  await agreeOn(handedOver);
  await open('/approval');
  for (const day of ['18 Jun', '19 Jun']) {
    await main.getByRole('heading', { name: day }).waitFor();
    await approve('Without ESS24');
  }
  await open('/');
  await button('Acknowledge all…').click();
  await submit('Acknowledge');

  // After midnight the battery is still out, in the same shift and under the next day's plan.
  await measure('00:05', undefined, TOMORROW);
  await page.getByRole('banner').getByText('00:05', { exact: true }).waitFor();
  await agreeOn({
    verdict: expect.stringContaining('All is well'),
    alarms: 0,
    out: 'ESS24',
    waiting: 0,
    tomorrow: 'Not planned',
  });
  await open('/report');
  expect(await main.innerText()).toMatch(/2026-06-18 20:00 to 2026-06-19 08:00.*feederdesk was stopped/s);
  await open('/');
  expect(await main.innerText()).toContain('ESS24 · Out · until further notice');
  await button('Return to service…').click();
  await submit('Return to service');
  await agreeOn({ verdict: 'Needs your attention', out: '', waiting: 1 });
});
