import { sum } from '../../../engine/common/numbers.ts';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import type { Period } from '../../../engine/dispatch/schedule.ts';
import type { Device } from '../../../engine/devices/kind.ts';
import { formatTime } from '../../format.ts';
import { listOf } from '../../i18n.ts';
import { common } from '../../locales/common.ts';
import type { Series } from '../charts/series.ts';

/** A day pieced together from several schedules says how long each period is; otherwise all are alike. */
export type AnyPeriod = Period & { minutes?: number };

export interface Slots<P> {
  timesMs: number[];
  periods: P[];
  hours: number;
}

/** The periods on one even grid, fine enough for the shortest, so that a chart's time axis is true. */
export function slotsOf<P extends AnyPeriod>(periods: readonly P[], longestMinutes = 60): Slots<P> {
  const startsMs = periods.map(({ time }) => Date.parse(time));
  const usualMinutes = (startsMs[1] - startsMs[0]) / MINUTE_MS || 60;
  const stepMinutes =
    [60, 30].find(
      (step) => step <= longestMinutes && periods.every(({ minutes = usualMinutes }) => minutes % step === 0),
    ) ?? 15;
  const slots = periods.flatMap((period, index) =>
    Array.from({ length: Math.ceil((period.minutes ?? usualMinutes) / stepMinutes) }, (_, part) => ({
      timeMs: startsMs[index] + part * stepMinutes * MINUTE_MS,
      period,
    })),
  );
  return {
    timesMs: slots.map(({ timeMs }) => timeMs),
    periods: slots.map(({ period }) => period),
    hours: stepMinutes / 60,
  };
}

/** One stacked series for each type of device. */
export function stackByKind(devices: Device[], periods: readonly Period[], quantity: 'kw' | 'kvar'): Series[] {
  return [...Map.groupBy(devices, ({ type }) => type)].map(([type, ofType]) => ({
    label: common(type),
    colour: type,
    type: 'bar',
    values: periods.map((period) => sum(ofType.map(({ id }) => period.devices[id]?.[quantity] ?? 0))),
  }));
}

/** `07:00–09:00, 18:00–20:00`, from the starts of periods of one length. */
export function formatSpans(startsMs: readonly number[], stepMinutes: number): string {
  const stepMs = stepMinutes * MINUTE_MS;
  const spans: [number, number][] = [];
  for (const startMs of [...new Set(startsMs)].sort((a, b) => a - b)) {
    const last = spans.at(-1);
    if (last?.[1] === startMs) last[1] += stepMs;
    else spans.push([startMs, startMs + stepMs]);
  }
  return listOf(spans.map(([fromMs, toMs]) => formatSpan(fromMs, toMs)));
}

export const formatEnd = (toMs: number): string => formatTime(toMs).replace(/^00:00$/, '24:00');

export const formatSpan = (fromMs: number, toMs: number): string => `${formatTime(fromMs)}–${formatEnd(toMs)}`;
