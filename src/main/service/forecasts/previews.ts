import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { InputError, type InputFault } from '../../../engine/common/inputError.ts';
import { literal, text } from '../../../engine/common/text.ts';
import { daySpan } from '../../../engine/common/time.ts';
import type { ForecastEdits } from '../../../engine/forecast/dayAhead/operatorEdits.ts';
import type { IssuedForecast } from '../../../engine/forecast/dayAhead/origin.ts';
import type { Signature } from '../../store/audit.ts';
import { readIssuedForecast } from '../../store/ownForecasts.ts';
import { perService, type Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { profileEntryOf, type ProfileEntry } from '../series/profiles.ts';
import { isOutdated, makeForecast, NO_EDITS, saveOwnForecast, type OwnForecast } from './ownForecast.ts';
import { lastWholeForecastOn, wholeForecastOn } from './wholeForecast.ts';

export type ForecastPreview =
  /** A file holds the whole day, so none is made. */
  | { state: 'file' }
  | { state: 'lacking'; faults: InputFault[] }
  /** With `isStored`, it is the one in force, and `edits` are those made to it. */
  | ({ state: 'ready'; previewId: string; isStored: boolean; edits: ForecastEdits } & IssuedForecast);

const MAX_PREVIEWS = 16;

const previewsOf = perService(() => new Map<string, OwnForecast>());

function ready(context: Context, own: OwnForecast, edits: ForecastEdits, isStored: boolean): ForecastPreview {
  const previewId = randomUUID();
  const previews = previewsOf(context).set(previewId, own);
  if (previews.size > MAX_PREVIEWS) previews.delete([...previews.keys()][0]);
  return { state: 'ready', previewId, isStored, edits, ...own.issued };
}

export async function previewForecast(
  context: Context,
  { siteId, day, isFresh }: { siteId: number; day: string; isFresh: boolean },
  job: Job,
): Promise<ForecastPreview> {
  const whole = lastWholeForecastOn(context, siteId, day);
  if (whole && !whole.origin) return { state: 'file' };
  if (whole?.origin && !isFresh && !isOutdated(context, whole, day)) {
    const { timeZone, basis, edits } = whole.origin;
    return ready(context, { siteId, timeZone, basis, issued: readIssuedForecast(context.db, whole.id) }, edits, true);
  }
  try {
    return ready(context, await makeForecast(context, siteId, day, job), NO_EDITS, false);
  } catch (error) {
    if (error instanceof InputError) return { state: 'lacking', faults: error.faults };
    throw error;
  }
}

/** Stores exactly what the operator saw. The forecast in force is not stored twice, so its plans stay current. */
export function savePreview(context: Context, previewId: string, edits: ForecastEdits, by: Signature): ProfileEntry {
  const own = previewsOf(context).get(previewId);
  const whole = own && wholeForecastOn(context, own.siteId, own.issued.forecast.day);
  if (!own || (whole && !whole.origin))
    throw new InputError({
      code: 'preview.expired',
      place: text('forecast', '预测'),
      cause: text(
        'It is no longer held, or a forecast file has arrived for its day.',
        '该预测已失效，或当日已有预测文件。',
      ),
      cure: text('Close the dialog, and plan the day again.', '请关闭对话框后重新编制当日计划。'),
    });
  checkEdits(own, edits);
  const { issuedMs, basis } = whole?.origin ?? {};
  const isSame = issuedMs === own.issued.forecast.issuedMs && basis === own.basis;
  if (whole && isSame && isDeepStrictEqual(whole.origin?.edits, JSON.parse(JSON.stringify(edits))))
    return profileEntryOf(context.db, whole);
  return saveOwnForecast(context, own, edits, by);
}

function checkEdits({ issued: { forecast, similarDays }, timeZone }: OwnForecast, edits: ForecastEdits): void {
  const { similarDay, scalings } = edits;
  const days = similarDays.map(({ day }) => day);
  if (similarDay !== undefined && !days.includes(similarDay))
    throw new InputError({
      code: 'dayAhead.unknownDay',
      place: literal(similarDay),
      cause: text('It is not one of the similar days.', '该日不在相似日之列。'),
      cure: text(`Choose one of: ${days.join(', ')}.`, `请从以下日期中选择：${days.join('、')}。`),
    });
  const { fromMs, toMs } = daySpan(forecast.day, timeZone);
  const kinds = Object.values(forecast.columns).map(({ kind }) => kind);
  const idle = scalings.findIndex(
    (one) => !kinds.includes(one.kind) || one.fromMs < fromMs || one.toMs > toMs || one.toMs <= one.fromMs,
  );
  if (idle < 0) return;
  throw new InputError({
    code: 'dayAhead.idleScaling',
    place: text(`scaling ${idle + 1}`, `第 ${idle + 1} 项调整`),
    cause: text('The forecast has no such series or hours.', '预测中没有该序列或时段。'),
    cure: text(
      `Choose hours of ${forecast.day}, and a series of the site.`,
      `请选择 ${forecast.day} 内的时段和本站点的序列。`,
    ),
  });
}
