import { expect, test } from 'vitest';
import { saveFolders } from '../../src/main/service/live/folders.ts';
import { operatorOf } from '../../src/main/service/live/operator.ts';
import { fillOutbox } from '../../src/main/service/live/outbox.ts';
import { outboxPath, readOutboxFile } from '../../src/main/telemetry/outboxFile.ts';
import { openComputer, type Computer } from '../support/computer.ts';
import { exampleSite } from '../support/examples.ts';
import { DAY, OPERATOR } from '../support/service.ts';
import { openConsole, tile } from './harness.ts';

async function computerWith(name: string): Promise<Computer> {
  const computer = await openComputer(`${DAY}T08:00:00+02:00`);
  computer.addForecast(await computer.addSite({ ...exampleSite(), name }), DAY);
  await computer.planAndApprove(1, DAY);
  return computer;
}

test("a restored site that gets another's id leaves that outbox alone, with an alarm, until it is handed over", async () => {
  const [north, south] = [await computerWith('North'), await computerWith('South')];
  // North has been in operation, so its control system reads outbox/site-1.
  fillOutbox(operatorOf(north.context).liveOf(1));
  const { name, base64 } = await north.call('backups.download', await north.call('backups.create', {}));
  await south.close();
  const { page, open, service } = await openConsole({
    dataDir: south.dataDir,
    prepare: ({ call }) => call('backups.restoreFile', { file: { name, base64 }, operator: OPERATOR }),
  });
  const { outbox } = (await service.call('live.status', { siteId: 1 })).folders;
  const writtenFor = () => readOutboxFile(outboxPath(outbox, DAY))?.site;

  await open('/alarms');
  const row = page.getByRole('row').filter({ hasText: `No set points are written to ${outbox}.` });
  await row.getByText('This outbox belongs to another site, "South".').waitFor();
  await page.getByText('add --take-over').first().waitFor();
  await open('/live');
  expect([await tile(page, 'Outbox'), writtenFor()]).toEqual(['Not written', 'South']);

  saveFolders(service.context, 1, { outbox, takesOver: true });
  await expect.poll(() => tile(page, 'Outbox')).toContain('Version 1');
  expect(writtenFor()).toBe('North');
});
