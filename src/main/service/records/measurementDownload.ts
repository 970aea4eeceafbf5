import { InputError } from '../../../engine/common/inputError.ts';
import { text } from '../../../engine/common/text.ts';
import { readDatabase } from '../../store/database.ts';
import { writeMeasurementCsv, type CsvScope } from '../../store/measurements/csv.ts';

/** Fewer rows than a spreadsheet holds, even if every one is short. */
const LIMIT_BYTES = 50e6;

const PLACE = text('measurements', '量测');

function tooMany({ siteId, fromDay, toDay }: CsvScope, limitBytes: number): InputError {
  const days = `${fromDay ? ` --from ${fromDay}` : ''}${toDay ? ` --to ${toDay}` : ''}`;
  const command = `feederdesk measurements out.csv --site ${siteId}${days}`;
  return new InputError({
    code: 'measurements.tooMany',
    place: PLACE,
    cause: text(
      `They come to more than ${limitBytes / 1e6} MB, which is too much for a download.`,
      `数据量超过 ${limitBytes / 1e6} MB，无法下载。`,
    ),
    cure: text(
      `Choose fewer days or channels, or run "${command}", which has no limit.`,
      `请减少天数或量测项，或运行不限大小的命令“${command}”。`,
    ),
  });
}

const none = (): InputError =>
  new InputError({
    code: 'measurements.none',
    place: PLACE,
    cause: text('This site has none for these days.', '该站点在所选日期没有量测。'),
    cure: text('Choose other days, or another site.', '请选择其他日期或其他站点。'),
  });

export function measurementCsvTask(input: { dataDir: string; scope: CsvScope; limitBytes?: number }): Uint8Array {
  const { dataDir, scope, limitBytes = LIMIT_BYTES } = input;
  const parts: Buffer[] = [];
  let bytes = 0;
  const count = readDatabase(dataDir, (db) =>
    writeMeasurementCsv(db, scope, (part) => {
      if ((bytes += Buffer.byteLength(part)) > limitBytes) throw tooMany(scope, limitBytes);
      parts.push(Buffer.from(part));
    }),
  );
  if (count === 0) throw none();
  return Buffer.concat(parts);
}
