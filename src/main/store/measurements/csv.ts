import { InputError } from '../../../engine/common/inputError.ts';
import { text, type Language } from '../../../engine/common/text.ts';
import { isoTime, MINUTE_MS, type Span } from '../../../engine/common/time.ts';
import { csvOf } from '../../../engine/formats/schedule/spreadsheet.ts';
import { channelKey, channelLabel, type Channel } from '../../../engine/measurements/measurement.ts';
import { QUANTITIES } from '../../../engine/measurements/quantities.ts';
import { spanOfDays, type DayScope } from '../dayScope.ts';
import { readSiteSummary } from '../sites.ts';
import { inSnapshot, type Database } from '../sql.ts';
import { groupsFrom } from './groups.ts';
import { iterateMeasurements } from './read.ts';
import { rowChannels } from './rows.ts';

export interface CsvScope extends DayScope {
  /** Channels such as `voltage:18`, or whole quantities such as `voltage`. With none, all are taken. */
  channels?: string[];
  /** Of the headings. */
  language: Language;
}

const HEADINGS = [
  text('time', '时间'),
  text('channel', '量测项'),
  text('value', '数值'),
  text('unit', '单位'),
  text('quality', '质量'),
  text('source', '来源'),
  text('thinnedFrom', '抽稀前个数'),
  text('spanSeconds', '时长（秒）'),
  text('received', '接收时间'),
];

const ROWS_IN_PART = 2000;
const CHANNELS_NAMED = 20;

/** `2026-06-18T10:00:00.250+02:00`. Asking the zone database for each value would take most of the time. */
function timeWriter(timeZone: string): (timeMs: number) => string {
  let [minuteMs, head, offset] = [NaN, '', ''];
  return (timeMs) => {
    const startMs = Math.floor(timeMs / MINUTE_MS) * MINUTE_MS;
    if (startMs !== minuteMs) {
      const iso = isoTime(startMs, timeZone);
      [minuteMs, head, offset] = [startMs, iso.slice(0, 17), iso.slice(19)];
    }
    return `${head}${(Math.floor(timeMs - startMs) / 1000).toFixed(3).padStart(6, '0')}${offset}`;
  };
}

function unknownChannel(wanted: string, stored: Channel[]): InputError {
  const labels = [...new Set(stored.map(channelLabel))].sort();
  const some = [...labels.slice(0, CHANNELS_NAMED), ...(labels.length > CHANNELS_NAMED ? ['…'] : [])];
  return new InputError({
    code: 'measurements.unknownChannel',
    place: text(`channel "${wanted}"`, `量测项“${wanted}”`),
    cause: text('This site has no measurement of it.', '该站点没有此量测项的量测。'),
    cure: some.length
      ? text(
          `Name none to take all, or choose from: ${some.join(', ')}.`,
          `不指定则导出全部；可选：${some.join('、')}。`,
        )
      : text('Choose a site that has measurements.', '请选择有量测的站点。'),
  });
}

function chosenChannels(db: Database, siteId: number, wanted: string[]): Channel[] {
  const sealed = groupsFrom(db, siteId, -Infinity).flatMap(({ quantity, names }) =>
    names.map((name) => ({ quantity, name })),
  );
  const stored = [...sealed, ...rowChannels(db, siteId)];
  return wanted.flatMap((label) => {
    const matching = stored.filter((channel) => channelLabel(channel) === label || channel.quantity === label);
    if (!matching.length) throw unknownChannel(label, stored);
    return matching;
  });
}

function* valuesOf(db: Database, siteId: number, { fromMs, toMs }: Span, chosen?: Channel[]) {
  const keys = chosen && new Set(chosen.map(channelKey));
  const quantities = chosen && [...new Set(chosen.map(({ quantity }) => quantity))];
  for (const one of iterateMeasurements(db, siteId, fromMs, toMs, quantities))
    if (!keys || keys.has(channelKey(one))) yield one;
}

/**
 * Hands `write` a site's measurements as CSV, oldest first and a part at a time, and returns how many there were. They
 * are of one moment, so none is missed or given twice if it is thinned meanwhile.
 */
export const writeMeasurementCsv = (db: Database, scope: CsvScope, write: (part: string) => void): number =>
  inSnapshot(db, () => {
    const { siteId, channels, language } = scope;
    const { timeZone } = readSiteSummary(db, siteId);
    const span = spanOfDays(scope, timeZone, 'measurements');
    const chosen = channels?.length ? chosenChannels(db, siteId, channels) : undefined;
    const [timeOf, arrivalOf] = [timeWriter(timeZone), timeWriter(timeZone)];
    const rows: (string | number)[][] = [];
    // Only the file's first part has the byte-order mark.
    const flush = (): void => write(csvOf(rows.splice(0)).replace(/^\ufeff/, ''));
    let count = 0;
    write(csvOf([HEADINGS.map((heading) => heading[language])]));
    for (const one of valuesOf(db, siteId, span, chosen)) {
      rows.push([
        ...[timeOf(one.timeMs), channelLabel(one), one.value ?? '', QUANTITIES[one.quantity].units[0] ?? ''],
        ...[one.quality, one.source, one.thinnedFrom ?? '', one.spanMs / 1000, arrivalOf(one.receivedMs)],
      ]);
      if (++count % ROWS_IN_PART === 0) flush();
    }
    flush();
    return count;
  });
