import { z } from 'zod';
import { addDays, daySpan } from '../../../engine/common/time.ts';
import { MAX_DAYS } from '../../../engine/forecast/dayRange.ts';
import { readIssuedForecast } from '../../store/ownForecasts.ts';
import { readSiteSummary } from '../../store/sites.ts';
import { listWeather } from '../../store/weather.ts';
import { dayInput, idInput, operation, pageSizeInput, signatureFields, timeMsInput } from '../core/operation.ts';
import { previewForecast, savePreview } from './previews.ts';
import { dayAheadScores } from './scores.ts';
import { lastDaysOf, readWeatherFile, saveWeather, weatherInput } from './weather.ts';

const MAX_SCALINGS = 24;

const scalingInput = z.strictObject({
  kind: z.enum(['load', 'pv', 'wind']),
  fromMs: timeMsInput,
  toMs: timeMsInput,
  factor: z.number().min(0).max(3),
});

export const forecastOperations = {
  /** The day's forecast from history beside similar past days: the stored one if it is current. Nothing is stored. */
  'dayAhead.preview': operation(
    { siteId: idInput, day: dayInput, isFresh: z.boolean().default(false) },
    previewForecast,
  ),
  /** Stores a preview, with the operator's edits, as the forecast in force on its day. */
  'dayAhead.save': operation(
    {
      previewId: z.uuid(),
      similarDay: dayInput.optional(),
      scalings: z.array(scalingInput).max(MAX_SCALINGS).default([]),
      ...signatureFields,
    },
    (context, { previewId, similarDay, scalings, ...by }) =>
      savePreview(context, previewId, { similarDay, scalings }, by),
  ),
  /** A stored forecast from history as it was issued, before any edit. */
  'dayAhead.get': operation({ forecastId: idInput }, ({ db }, { forecastId }) => readIssuedForecast(db, forecastId)),
  'dayAhead.accuracy': operation(
    { siteId: idInput, toDay: dayInput, days: z.int().min(1).max(MAX_DAYS).default(30) },
    (context, { siteId, toDay, days }) => {
      const { timeZone } = readSiteSummary(context.db, siteId);
      const [{ fromMs }, { toMs }] = [addDays(toDay, 1 - days), toDay].map((day) => daySpan(day, timeZone));
      return dayAheadScores(context, siteId, { fromMs, toMs });
    },
  ),

  /** How a weather file would be read. Nothing is stored. */
  'weather.preview': operation(weatherInput.shape, async (context, input, job) => {
    const { profiles, reading } = await readWeatherFile(context, input, job);
    return { ...reading, lastDays: lastDaysOf(profiles) };
  }),
  'weather.import': operation(
    { ...weatherInput.shape, ...signatureFields },
    async (context, { operator, note, ...input }, job) => {
      const { profiles, reading } = await readWeatherFile(context, input, job);
      saveWeather(context, { siteId: input.siteId, name: reading.name, profiles }, { operator, note });
      return reading;
    },
  ),
  /** Newest first. */
  'weather.list': operation({ siteId: idInput, limit: pageSizeInput }, ({ db }, { siteId, limit }) =>
    listWeather(db, siteId, limit),
  ),
};
