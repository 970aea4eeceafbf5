import { expect, test } from 'vitest';
import { clearAlarm, raiseAlarm } from '../../src/main/service/alarms/alarms.ts';
import { drill } from '../support/alarms.ts';
import { axeFindings, openConsole } from './harness.ts';
import { chooseNewSite, DAY, OPERATOR, shiftOf } from './shift.ts';

test('alarms, shelves, gaps and notes are carried from one shift to the next', async () => {
  let siteId = 0;
  const session = await openConsole({
    now: '2026-06-17T06:00:00+02:00',
    prepare: async (service) => (siteId = await chooseNewSite(service)),
  });
  const { page } = session;
  const shift = shiftOf(session);
  const main = page.getByRole('main');
  const shows = (words: string | RegExp) => expect.poll(() => main.innerText()).toMatch(words);
  const rowsOf = (name: string) => main.getByRole('list', { name }).getByRole('listitem');
  const menuCount = () => page.getByRole('navigation').getByRole('link', { name: 'Alarms' }).innerText();
  const setTime = (time: string, day = DAY) => session.setTime(`${day}T${time}:00+02:00`);
  const raise = (key: string) => raiseAlarm(session.service.context, siteId, { ...drill(key), place: { bus: 18 } });

  // Two episodes a day apart are two records and one row.
  for (const day of ['2026-06-17', DAY]) {
    setTime('06:00', day);
    raise('link');
    setTime('06:48', day);
    clearAlarm(session.service.context, siteId, 'link');
  }
  for (const key of ['charger', 'relay', 'modem']) raise(key);
  await session.open('/alarms');
  await expect.poll(() => rowsOf('Open alarms').count()).toBe(4);
  await expect.poll(menuCount).toContain('4 open');
  expect(await main.getByRole('row', { name: /link is down/ }).allInnerTexts()).toEqual([
    expect.stringMatching(/06-18 06:00.*06-18 06:48\s+48 min/s),
    expect.stringMatching(/06-17 06:00.*06-17 06:48\s+48 min/s),
  ]);
  await rowsOf('Open alarms').filter({ hasText: '2 times' }).getByRole('button', { name: 'Acknowledge…' }).click();
  await shift.sign('Loose plug');
  await shift.submit('Acknowledge');
  await expect.poll(menuCount).toContain('3 open');

  // A shelved alarm leaves the counts and the banner, and stays in sight through a restart.
  await rowsOf('Open alarms').filter({ hasText: 'modem' }).getByRole('button', { name: 'Shelve…' }).click();
  await shift.field('Shelve for').selectOption({ label: '8 h' });
  await shift.field('Reason').fill('Being replaced');
  await shift.submit('Shelve');
  await expect.poll(menuCount).toContain('2 open');
  setTime('07:30');
  await session.stop();
  setTime('10:00');
  await session.restart();

  // The report opens on the current shift, with what was raised before it.
  await session.open('/report');
  await shows(/2026-06-18 08:00 to 20:00.*07:30 to 10:00 \(2 h 30 min\): feederdesk was stopped/s);
  await shows(/relay is down.*charger is down.*Shelved by Operator A until 2026-06-18 14:48: Being replaced/s);
  await shows(/Tomorrow's plan\s+Not planned.*42 min seen, 2 h 30 min not watched/s);
  const banner = page.getByRole('banner');
  expect(await banner.innerText()).toMatch(/The relay is down\.\s*One other alarm waits to be acknowledged\./);
  for (const part of [banner, rowsOf('Open alarms').first(), main.getByRole('row', { name: /relay/ })])
    expect(await part.getByRole('link').getAttribute('href')).toBe(`#/diagram?site=${siteId}&bus=18`);
  expect(await axeFindings(page)).toEqual([]);

  // An unsigned note outlasts a change of screen, and stays with its shift when that ends.
  const note = page.getByRole('textbox', { name: 'New handover note' });
  await note.fill('Relay crew is due at 21:00');
  await session.open('/history');
  await page.getByRole('tab', { name: 'Audit trail' }).click();
  await shows(/Nothing was watching from 2026-06-18 07:30:00 to 2026-06-18 10:00:00.*Cleared: The link is down/s);
  setTime('20:05');
  raise('fan');
  await session.open('/report');
  await shows('2026-06-18 20:00 to 2026-06-19 08:00');
  await shift.button('Sign the note').click();
  await shows(`Relay crew is due at 21:00\n\nSigned by ${OPERATOR}, 2026-06-18 20:05, for the shift 2026-06-18 08:00`);
  expect(await note.inputValue()).toBe('');
  await expect.poll(() => rowsOf('Open alarms').filter({ hasText: 'modem' }).count()).toBe(1);

  // A past shift does not take today's open items for its own.
  await shift.button('Previous shift').click();
  await shows(/Alarms open when the shift ended.*relay is down/s);
  await expect.poll(() => main.innerText()).not.toMatch(/fan is down|Tomorrow's plan/);

  await shift.button('Shift times…').click();
  await shift.field('Shift 2 starts').fill('22:00');
  await shift.submit('Save');
  await shows(/2026-06-18 08:00 to 22:00 \(Europe\/Brussels\)\s+Under way/);

  // The example has a plan, so a device that goes out leaves a revision waiting.
  await session.service.call('outages.begin', { siteId: 1, device: 'ESS14', operator: OPERATOR, note: 'Cell fault' });
  await banner.getByRole('combobox').first().selectOption({ index: 0 });
  await shows(/Devices out\s+ESS14.*Cell fault.*Waiting for approval\s+\w+ v2.*Today's plan\s+Plan v1/s);
});
