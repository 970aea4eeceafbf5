import { appOperations } from './app.ts';

/** Everything that a host can ask of the service. */
export const operations = {
  ...appOperations,
};
