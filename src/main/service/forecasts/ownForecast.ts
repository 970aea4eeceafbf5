import { InputError, type InputFault } from '../../../engine/common/inputError.ts';
import { literal, text } from '../../../engine/common/text.ts';
import { addDays, DAY_MS, dayOf, daySpan, MINUTE_MS } from '../../../engine/common/time.ts';
import { issuedMsOf } from '../../../engine/forecast/dayAhead/clock.ts';
import { profilesOfForecast } from '../../../engine/forecast/dayAhead/forecastDay.ts';
import { lendHistory } from '../../../engine/forecast/dayAhead/newColumns.ts';
import { isEdited, withEdits, type ForecastEdits } from '../../../engine/forecast/dayAhead/operatorEdits.ts';
import { factsOf, originText, type IssuedForecast } from '../../../engine/forecast/dayAhead/origin.ts';
import { forecastColumnsOf } from '../../../engine/forecast/forecaster.ts';
import { offsetsOf } from '../../../engine/series/zone.ts';
import { columnsOf, priceColumnsOf } from '../../../engine/site/columns.ts';
import type { Site } from '../../../engine/site/schema.ts';
import type { Signature } from '../../store/audit.ts';
import { listActualsBetween, profileIdOn, readProfileSummary, type ProfileSummary } from '../../store/profiles.ts';
import { bytesOf } from '../../store/samples.ts';
import { activeScheduleOn } from '../../store/schedules.ts';
import { currentSite, readSiteSummary } from '../../store/sites.ts';
import { digestOf } from '../../store/sql.ts';
import { type Context } from '../core/context.ts';
import type { Job } from '../core/pool.ts';
import { saveProfiles, type ProfileEntry } from '../series/profiles.ts';
import { historyBefore, weatherBetween } from './history.ts';
import { lastWholeForecastOn, reinstateWholeForecast, wholeForecastOn } from './wholeForecast.ts';

/** A forecast that is made but not stored. */
export interface OwnForecast {
  siteId: number;
  issued: IssuedForecast;
  timeZone: string;
  basis: string;
}

export const NO_EDITS: ForecastEdits = { scalings: [] };

const NO_PRICES = text(
  "Prices are not forecast: the site's tariff applies, not the prices of the last forecast file.",
  '电价不作预测：采用站点电价，而非上一份预测文件中的电价。',
);

/** A day that is over is forecast as of noon the day before, so that it can be scored like any other. */
function issueMsOf(nowMs: number, day: string, timeZone: string): number {
  const { fromMs, toMs } = daySpan(day, timeZone);
  if (nowMs >= toMs) return issuedMsOf(day, offsetsOf(timeZone));
  return Math.min(fromMs, Math.floor(nowMs / MINUTE_MS) * MINUTE_MS);
}

/** New measurements come all the time, so they count only by the day. */
export function basisOf({ db, nowMs }: Context, siteId: number, site: Site, day: string): string {
  const { timeZone, calendar } = site;
  const span = daySpan(day, timeZone);
  const issueDay = [dayOf(nowMs(), timeZone), addDays(day, -1)].sort()[0];
  const [actuals] = listActualsBetween(db, siteId, { fromMs: -Infinity, toMs: span.fromMs });
  const columns = forecastColumnsOf(site);
  const weather = Object.values(weatherBetween(db, siteId, span)?.columns ?? {});
  return digestOf(JSON.stringify([columns, timeZone, calendar, issueDay, actuals?.digest]), ...weather.map(bytesOf));
}

/** Throws an InputError where the history is too short. */
export async function makeForecast(
  context: Context,
  siteId: number,
  day: string,
  job?: Partial<Job>,
): Promise<OwnForecast> {
  const site = currentSite(context.db, siteId);
  const { timeZone, calendar } = site;
  const basis = basisOf(context, siteId, site, day);
  const columns = forecastColumnsOf(site);
  const issuedMs = issueMsOf(context.nowMs(), day, timeZone);
  const names = columns.map(({ name }) => name);
  const history = await historyBefore(context, siteId, names, issuedMs);
  const borrowed = lendHistory(history, columnsOf(site));
  const toMs = daySpan(day, timeZone).toMs + DAY_MS;
  const weather = weatherBetween(context.db, siteId, { fromMs: history.startMs, toMs });
  const request = { columns, history, weather, calendar, timeZone, day, issuedMs };
  const issued = await context.pool.run('dayAhead', request, job);
  issued.forecast.notes.push(...borrowed);
  if (hadPrices(context, siteId, site, day)) issued.forecast.notes.push(NO_PRICES);
  return { siteId, issued, timeZone, basis };
}

function hadPrices({ db }: Context, siteId: number, site: Site, day: string): boolean {
  const id = profileIdOn(db, siteId, 'forecast', addDays(day, -1));
  const columns = id === undefined ? [] : readProfileSummary(db, id).columns;
  return priceColumnsOf(site).some((name) => columns.includes(name));
}

/** It becomes the forecast in force on its day, until a file that holds that day arrives. */
export function saveOwnForecast(
  context: Context,
  { siteId, issued, timeZone, basis }: OwnForecast,
  edits: ForecastEdits,
  by: Signature = {},
): ProfileEntry {
  const operator = isEdited(edits) ? by.operator : undefined;
  const own = { issued, origin: { ...factsOf(issued.forecast), timeZone, basis, edits, operator } };
  const profiles = profilesOfForecast(withEdits(issued.forecast, issued.similarDays, edits));
  return saveProfiles(context, { siteId, kind: 'forecast', name: originText(own.origin).en, profiles, own }, by);
}

/** For one that was made elsewhere, from files. It counts as current until its inputs here change. */
export function saveIssuedForecast(context: Context, siteId: number, issued: IssuedForecast): ProfileEntry {
  const site = currentSite(context.db, siteId);
  const basis = basisOf(context, siteId, site, issued.forecast.day);
  return saveOwnForecast(context, { siteId, issued, timeZone: site.timeZone, basis }, NO_EDITS);
}

/** What an operator has edited stays, and so does the forecast of a plan that is running. */
export function isOutdated(context: Context, { siteId, origin }: ProfileSummary, day: string): boolean {
  if (!origin || isEdited(origin.edits)) return false;
  const site = currentSite(context.db, siteId);
  const hasBegun = context.nowMs() >= daySpan(day, site.timeZone).fromMs;
  if (hasBegun && activeScheduleOn(context.db, siteId, day)) return false;
  return origin.basis !== basisOf(context, siteId, site, day);
}

export function needsOwnForecast(context: Context, siteId: number, day: string): boolean {
  const whole = wholeForecastOn(context, siteId, day);
  return !whole || isOutdated(context, whole, day);
}

/**
 * Forecasts a day from history unless it has a forecast that serves. Where the history is too short, a file or the
 * synthetic forecast that is in force is left to the planner, which says what it lacks.
 */
export async function ensureForecast(context: Context, siteId: number, day: string, job?: Partial<Job>): Promise<void> {
  const last = lastWholeForecastOn(context, siteId, day);
  // Whoever asks is told of a newer file's hole, and can choose the older file.
  if (last && !last.origin) return;
  reinstateWholeForecast(context, siteId, day);
  if (!needsOwnForecast(context, siteId, day)) return;
  try {
    const made = await makeForecast(context, siteId, day, job);
    // A file may have come meanwhile.
    if (!needsOwnForecast(context, siteId, day)) return;
    const { origin } = saveOwnForecast(context, made, NO_EDITS);
    const why = text(`No forecast file covers ${day}.`, `没有覆盖 ${day} 的预测文件。`);
    for (const note of [why, ...(origin ? [originText(origin)] : []), ...made.issued.forecast.notes])
      context.emit({ type: 'liveNote', siteId, note });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (!hasStandIn(context, siteId, day)) throw new InputError(noForecast(day, error.faults[0]));
  }
}

function hasStandIn(context: Context, siteId: number, day: string): boolean {
  const id = profileIdOn(context.db, siteId, 'forecast', day);
  if (id === undefined) return readSiteSummary(context.db, siteId).isExample;
  return !readProfileSummary(context.db, id).origin || wholeForecastOn(context, siteId, day) !== undefined;
}

const noForecast = (day: string, { place, cause }: InputFault): InputFault => ({
  code: 'plan.noForecast',
  place: literal(day),
  cause: text(
    `No forecast covers ${day}, and none can be made from history (${place.en}): ${cause.en}`,
    `没有覆盖 ${day} 的预测，也无法根据历史数据预测（${place.zh}）：${cause.zh}`,
  ),
  cure: text(
    'Import past meter readings as actuals, import a forecast, or choose the synthetic one.',
    '请将历史量测作为实测数据导入，或导入预测，或选用合成预测。',
  ),
});
