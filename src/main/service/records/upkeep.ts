import { setTimeout } from 'node:timers/promises';
import { presentAlarm } from '../../../engine/alarms/condition.ts';
import { text } from '../../../engine/common/text.ts';
import { MINUTE_MS } from '../../../engine/common/time.ts';
import { sealWaiting } from '../../store/measurements/seal.ts';
import { thinnedBeforeMs, thinStep } from '../../store/measurements/thin.ts';
import { listSites } from '../../store/sites.ts';
import { shrinkStep } from '../../store/space.ts';
import { asStorageError } from '../../store/storageError.ts';
import { clearAlarm, raiseAlarm } from '../alarms/alarms.ts';
import { perService, repeatEvery, type Context } from '../core/context.ts';
import { failureOf } from '../core/failure.ts';

const ALARM_KEY = 'upkeep';
/** Between two steps, so that polls, screens and other processes have their turn. */
const PAUSE_MS = 50;

const upkeepOf = perService(() => ({ isUnderWay: false }));

/** The setting is read for each step, so switching thinning off stops it at once. */
function step({ db, nowMs }: Context): boolean {
  const beforeMs = thinnedBeforeMs(db, nowMs());
  return shrinkStep(db) || (beforeMs === undefined ? sealWaiting(db) : thinStep(db, beforeMs));
}

function warn(context: Context, error: unknown): void {
  const message = text('Old measurements could not be thinned or compacted.', '旧量测未能抽稀或压缩。');
  const advice = failureOf(asStorageError(error, context.dataDir)).message;
  context.log.error(message.en, error);
  for (const { id } of listSites(context.db).filter((site) => !site.isArchived))
    raiseAlarm(context, id, presentAlarm(ALARM_KEY, 'system', 'low', [message, advice]));
}

/** Thins what is old enough, and gives free space back to the disk, in short steps. A failure is an alarm. */
export async function keepRecordsSmall(context: Context, pauseMs = PAUSE_MS): Promise<void> {
  const { db } = context;
  const upkeep = upkeepOf(context);
  if (upkeep.isUnderWay) return;
  upkeep.isUnderWay = true;
  try {
    let steps = 0;
    for (; db.open && step(context); steps++) await setTimeout(pauseMs);
    if (!db.open) return;
    for (const { id } of listSites(db)) clearAlarm(context, id, ALARM_KEY);
    if (steps > 0) context.emit({ type: 'changed', subject: 'storage' });
  } catch (error) {
    warn(context, error);
  } finally {
    upkeep.isUnderWay = false;
  }
}

export function startUpkeep(context: Context): void {
  repeatEvery(context, MINUTE_MS, () => {
    keepRecordsSmall(context).catch((error: unknown) => context.log.error('The upkeep could not be reported.', error));
  });
}
