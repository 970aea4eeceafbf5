import { alarmOperations } from './alarms/operations.ts';
import { billOperations } from './bill/operations.ts';
import { boardOperations } from './board/operations.ts';
import { appOperations } from './core/operations.ts';
import { forecastOperations } from './forecasts/operations.ts';
import { feederNowOperations } from './live/feederNow.ts';
import { filesUnderWayOperations } from './live/filesUnderWay.ts';
import { liveOperations } from './live/operations.ts';
import { pointFileOperations } from './live/pointFiles.ts';
import { outageOperations } from './outages/operations.ts';
import { planOperations } from './plans/operations.ts';
import { recordsOperations } from './records/operations.ts';
import { seriesOperations } from './series/operations.ts';
import { shiftOperations } from './shifts/operations.ts';
import { siteOperations } from './sites/operations.ts';
import { stationOperations } from './station/operations.ts';
import { studyOperations } from './studies/operations.ts';
import { trainingOperations } from './training/operations.ts';

const ofDataFolder = {
  ...appOperations,
  ...siteOperations,
  ...seriesOperations,
  ...forecastOperations,
  ...planOperations,
  ...billOperations,
  ...outageOperations,
  ...alarmOperations,
  ...shiftOperations,
  ...liveOperations,
  ...feederNowOperations,
  ...stationOperations,
  ...filesUnderWayOperations,
  ...pointFileOperations,
  ...boardOperations,
  ...studyOperations,
  ...recordsOperations,
};

/** Everything that a host can ask of the service. Training offers the rest again, on a data folder of its own. */
export const operations = { ...ofDataFolder, ...trainingOperations(ofDataFolder) };
