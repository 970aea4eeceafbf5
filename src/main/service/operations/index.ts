import { alarmOperations } from './alarms.ts';
import { appOperations } from './app.ts';
import { historyOperations } from './history.ts';
import { liveOperations } from './live.ts';
import { trainingOperations } from './training.ts';
import { planOperations } from './plans.ts';
import { profileOperations } from './profiles.ts';
import { scheduleOperations } from './schedules.ts';
import { siteOperations } from './sites.ts';
import { studyOperations } from './studies.ts';
import { recordsOperations } from './records.ts';
import { replayOperations } from './replays.ts';
import { seriesOperations } from './series.ts';
import { siteFileOperations } from './siteFiles.ts';

/** Everything that a host can ask of the service. */
export const operations = {
  ...appOperations,
  ...siteOperations,
  ...profileOperations,
  ...planOperations,
  ...scheduleOperations,
  ...alarmOperations,
  ...historyOperations,
  ...liveOperations,
  ...trainingOperations,
  ...studyOperations,
  ...recordsOperations,
  ...replayOperations,
  ...seriesOperations,
  ...siteFileOperations,
};
