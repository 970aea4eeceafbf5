import { expect, test } from 'vitest';
import { measurementCsvTask } from '../../../../src/main/service/records/measurementDownload.ts';
import { addMeasurements } from '../../../../src/main/store/measurements.ts';
import { thinStep } from '../../../../src/main/store/measurements/thin.ts';
import { reading } from '../../../support/measurementStore.ts';
import { faultCode, openDesk } from '../../../support/service.ts';

/** The clocks go back on this day, so that 02:30 comes twice. */
const LONG_DAY = '2025-10-26';

async function deskWithValues() {
  const desk = await openDesk();
  const at = (time: string, fields = {}) => reading({ timeMs: Date.parse(time), ...fields });
  addMeasurements(desk.context.db, desk.siteId, [
    at('2025-10-25T21:59:59.999Z'),
    at('2025-10-25T22:00Z', { quantity: 'gridKw', name: '', value: -10 }),
    at('2025-10-25T22:01Z', { quantity: 'gridKw', name: '', value: -20 }),
    at('2025-10-26T00:30:05.025Z', { name: '=1+1,"光伏"', value: null, quality: 'notANumber', source: 'folder' }),
    at('2025-10-26T01:30Z', { quantity: 'closed', name: '3-4', source: 'typed' }),
    at('2025-10-26T23:00Z'),
  ]);
  while (thinStep(desk.context.db, Date.parse(LONG_DAY)));
  async function lines(scope: object) {
    const { base64 } = await desk.call('measurements.export', { siteId: desk.siteId, ...scope });
    return Buffer.from(base64, 'base64').toString().split('\r\n');
  }
  return { ...desk, lines };
}

test("a download holds the site's days, marks what is thinned, and keeps names as text", async () => {
  const { lines } = await deskWithValues();
  expect(await lines({ fromDay: LONG_DAY, toDay: LONG_DAY })).toEqual([
    '\ufefftime,channel,value,unit,quality,source,thinnedFrom,spanSeconds,received',
    '2025-10-26T00:00:00.000+02:00,gridKw,-15,kW,good,modbus,2,60,2025-10-26T00:01:00.000+02:00',
    `2025-10-26T02:30:05.025+02:00,"'=1+1,""光伏""",,pu,notANumber,folder,,0,2025-10-26T02:30:05.025+02:00`,
    '2025-10-26T02:30:00.000+01:00,closed:3-4,1,,good,typed,,0,2025-10-26T02:30:00.000+01:00',
    '',
  ]);
  const chosen = await lines({ channels: ['load', 'closed'], language: 'zh', toDay: '9999-12-31' });
  expect(chosen.map((line) => line.split(',')[1])).toEqual(['量测项', 'load', 'closed:3-4', 'load', undefined]);
});

test('a download that would be empty, mistaken or too large is refused with the cure', async () => {
  const { lines, dataDir, siteId } = await deskWithValues();
  await expect(lines({ fromDay: '2026-01-01' })).rejects.toMatchObject(faultCode('measurements.none'));
  await expect(lines({ fromDay: '2026-01-01', toDay: LONG_DAY })).rejects.toMatchObject(
    faultCode('measurements.backwards'),
  );
  await expect(lines({ channels: ['load', 'gridkw'] })).rejects.toThrow(/"gridkw".*gridKw, load/);
  expect(() =>
    measurementCsvTask({ dataDir, scope: { siteId, toDay: LONG_DAY, language: 'en' }, limitBytes: 200 }),
  ).toThrow(`feederdesk measurements out.csv --site ${siteId} --to ${LONG_DAY}`);
});
