import { watchLimits } from './alarms/alarmWatch.ts';
import type { Context } from './core/context.ts';
import { noticeOtherWriters } from './core/otherWriters.ts';
import { warmWorkers } from './core/warmWorkers.ts';
import { lockFolder, startLiveOperation } from './live/operator.ts';
import { logActivity } from './records/activityLog.ts';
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
  warmWorkers,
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
