import { appOperations } from './app.ts';
import { recordsOperations } from './records.ts';
import { seriesOperations } from './series.ts';

/** Everything that a host can ask of the service. */
export const operations = {
  ...appOperations,
  ...recordsOperations,
  ...seriesOperations,
};
