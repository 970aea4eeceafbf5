import { text } from '../../../engine/common/text.ts';
import { quarterStart } from '../../../engine/common/time.ts';
import { worstKwOf } from '../../../engine/dispatch/verify/networkRules.ts';
import { endOf } from '../../../engine/measurements/measurement.ts';
import { layoutOf, siteAsFound } from '../../../engine/network/asFound.ts';
import { isBlackout } from '../../../engine/watch/moment.ts';
import { isMeasured } from '../../../engine/watch/observation.ts';
import { appendAudit } from '../../store/audit.ts';
import { readScheduleInputs, readTimeline } from '../../store/scheduleContents.ts';
import { listWaitingCorrections, setScheduleState, type ScheduleSummary } from '../../store/schedules.ts';
import { record } from '../core/context.ts';
import { todayAndTomorrow } from '../plans/planning.ts';
import { breachesUnder } from './presentState.ts';
import type { Live } from './settings.ts';
import { foreseenKw } from './urgency.ts';
import { presentNow, sightIfAny, type Sight } from './watch.ts';

/** A source that has moved this far is another source. A breach of 100 kW weighs as much. */
const MOVED_PU = 0.01;
const HARM_KW = 100;

function isOutdated(live: Live, summary: ScheduleSummary, { moment, observation }: Sight): boolean {
  const { db, nowMs } = live.context;
  const { problem, details } = readScheduleInputs(db, summary.id);
  const { found, breachKw = 0 } = presentNow(live, summary.day);
  const site = siteAsFound(moment.site, found);
  if (layoutOf(found) !== layoutOf(problem.found)) return true;
  if (Math.abs(site.grid.voltagePu - problem.site.grid.voltagePu) > MOVED_PU) return true;
  // Only one that was made from the measured load can be overtaken by it. Its successor would else fare no better.
  const isOvertaken = [...moment.latest.values()].some((one) => endOf(one) > summary.createdMs);
  if (!details?.outlook || !isOvertaken || summary.startMs > nowMs()) return false;
  const approved = { summary, problem: { ...problem, site, found }, timeline: readTimeline(db, summary.id) };
  const breaches = breachesUnder(db, approved, quarterStart(nowMs()), new Map(Object.entries(observation.levels)));
  return worstKwOf(breaches) > Math.max(breachKw + HARM_KW, foreseenKw(db, summary, nowMs()));
}

/** A correction that waits was verified for the feeder as it then was, and could do harm on the one that is measured now. */
export function withdrawOutdated(live: Live): void {
  const { context, siteId } = live;
  const { db } = context;
  const [today, tomorrow] = todayAndTomorrow(context, siteId);
  const waiting = listWaitingCorrections(db, siteId, today, tomorrow).filter(
    ({ staleReasons }) => !staleReasons.length,
  );
  const sight = waiting.length ? sightIfAny(live) : undefined;
  if (!sight || !isMeasured(sight.observation) || isBlackout(sight.moment)) return;
  for (const { id, day, version } of waiting.filter((summary) => isOutdated(live, summary, sight))) {
    const note = text(
      `Withdrew correction ${day} v${version}: the feeder is no longer as it was made for.`,
      `已撤回修正计划 ${day} 第 ${version} 版：馈线状态已与编制时不同。`,
    );
    record(context, (announce) => {
      setScheduleState(db, id, 'superseded');
      appendAudit(db, { timeMs: context.nowMs(), siteId, scheduleId: id, action: 'schedule.withdrawn', summary: note });
      announce({ type: 'liveNote', siteId, note });
      announce({ type: 'changed', subject: 'schedules', siteId });
    });
  }
}
