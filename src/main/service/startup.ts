import { version } from '../paths.ts';
import { watchLimits } from './alarms/alarmWatch.ts';
import type { Context } from './core/context.ts';
import { noticeOtherWriters } from './core/otherWriters.ts';
import { lockFolder, startLiveOperation } from './live/operator.ts';
import { startAutomaticBackups } from './records/backups.ts';
import { startUpkeep } from './records/upkeep.ts';
import { keepHeartbeat } from './shifts/heartbeat.ts';
import { keepExampleCurrent } from './sites/example.ts';
import { startStations } from './station/stations.ts';

/** What a host that stays open does first, in this order. A step that starts something ends it by `onClose`. */
const steps: ((context: Context) => void | Promise<void>)[] = [
  lockFolder,
  logActivity,
  keepHeartbeat,
  keepExampleCurrent,
  watchLimits,
  noticeOtherWriters,
  startAutomaticBackups,
  startUpkeep,
  startLiveOperation,
  startStations,
];

export async function startUp(context: Context): Promise<void> {
  for (const step of steps) await step(context);
}

/** The outline of a shift, for diagnostics. A start with no stop before it shows a crash. */
function logActivity({ log, subscribe, onClose }: Context): void {
  log.info(`Started feederdesk ${version}.`);
  const unsubscribe = subscribe((event) => {
    if (event.type === 'activated') log.info(`Schedule ${event.scheduleId} of site ${event.siteId} became active.`);
    if (event.type === 'alarm') log.warn(`Alarm ${event.alarm.key} was raised at site ${event.alarm.siteId}.`);
  });
  onClose(() => {
    unsubscribe();
    log.info('Stopped.');
  });
}
