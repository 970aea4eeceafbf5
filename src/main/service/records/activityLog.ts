import { version } from '../../paths.ts';
import type { Context } from '../core/context.ts';

/** The outline of a shift, for diagnostics. A start with no stop before it shows a crash. */
export function logActivity({ log, subscribe, onClose }: Context): void {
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
