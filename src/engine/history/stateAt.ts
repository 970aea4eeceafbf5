import type { StartState, UnitState } from '../dispatch/problem.ts';
import type { Generator, Site } from '../site/schema.ts';
import { clipTimeline, type TimelinePeriod } from './timeline.ts';

function unitAfter({ id, commitment }: Generator, past: TimelinePeriod[], dayStart: StartState): UnitState {
  const isOnIn = (period: TimelinePeriod): boolean => period.devices[id].on ?? true;
  const last = past[past.length - 1];
  const unit = { on: isOnIn(last), kw: last.devices[id].kw };
  const switchedAt = past.findLastIndex((period) => isOnIn(period) !== unit.on) + 1;
  const atStart = dayStart.units?.[id] ?? { on: commitment?.initiallyOn ?? true };
  const earlierHours = switchedAt === 0 && unit.on === atStart.on ? atStart.heldHours : 0;
  if (earlierHours === undefined) return unit;
  return {
    ...unit,
    heldHours: past.slice(switchedAt).reduce((hours, { minutes }) => hours + minutes / 60, earlierHours),
  };
}

/** Where a day that follows its timeline stands at an instant. `dayStart` is the state that the day began in. */
export function stateAt(site: Site, timeline: TimelinePeriod[], timeMs: number, dayStart: StartState = {}): StartState {
  const storage = site.storage.map(({ id, socStart }) => ({ id, socStart: dayStart.soc?.[id] ?? socStart }));
  const past = clipTimeline({ timeZone: site.timeZone, storage }, timeline, -Infinity, timeMs);
  const last = past.at(-1);
  if (!last) return dayStart;
  const taps = [dayStart.tap ?? 0, ...past.map(({ tap }) => tap)];
  return {
    soc: Object.fromEntries(site.storage.map(({ id, socStart }) => [id, last.devices[id].soc ?? socStart])),
    units: Object.fromEntries(site.generators.map((generator) => [generator.id, unitAfter(generator, past, dayStart)])),
    tap: last.tap,
    tapMovesUsed: past.reduce((moves, { tap }, index) => moves + Math.abs(tap - taps[index]), 0),
  };
}
