import { text, type Text } from '../../../engine/common/text.ts';
import { isoTime, MINUTE_MS, shownTime } from '../../../engine/common/time.ts';
import { appendAudit, hasAuditSince, lastAuditId } from '../../store/audit.ts';
import { readSetting, writeSetting } from '../../store/database.ts';
import { addGap, type Gap } from '../../store/gaps.ts';
import { listSites } from '../../store/sites.ts';
import { record, repeatEvery, type Context } from '../core/context.ts';

const SETTING = 'heartbeat';
const LOOK_MS = 1000;
/** A crash is dated to within this. It costs one write, however many sites there are. */
const STORE_MS = MINUTE_MS / 2;
const SHORTEST_SLEEP_MS = MINUTE_MS;

interface Heartbeat {
  timeMs: number;
  hasStopped: boolean;
  /** A restore that is recorded after this entry brought the heartbeat back from a backup. */
  auditId: number;
}

const CAUSES: Record<Gap['cause'], Text> = {
  stopped: text('feederdesk was stopped', 'feederdesk 已停止运行'),
  crashed: text(
    'feederdesk ended with no stop recorded, as in a crash or a power cut',
    'feederdesk 异常终止（如崩溃或断电），没有停止记录',
  ),
  slept: text('the computer slept or stalled, or its clock was put forward', '计算机休眠、停顿或时钟被调快'),
  restored: text('the records were restored from an earlier backup', '记录已从较早的备份恢复'),
};

function summaryOf({ fromMs, toMs, cause }: Gap, timeZone: string): Text {
  const [from, to] = [fromMs, toMs].map((timeMs) => shownTime(isoTime(timeMs, timeZone), 'second'));
  const { en, zh } = CAUSES[cause];
  return cause === 'restored'
    ? text(`Nothing is on record from ${from} to ${to}: ${en}.`, `${from} 至 ${to} 没有记录：${zh}。`)
    : text(`Nothing was watching from ${from} to ${to}: ${en}.`, `${from} 至 ${to} 监视中断：${zh}。`);
}

function gapBeforeStart({ db }: Context, nowMs: number): Gap | undefined {
  const last = readSetting(db, SETTING) as Heartbeat | undefined;
  if (!last) return undefined;
  const span = { fromMs: Math.min(last.timeMs, nowMs), toMs: nowMs };
  const wasRestored = hasAuditSince(db, last.auditId, 'records.restored');
  if (!wasRestored && !last.hasStopped) return { ...span, cause: 'crashed' };
  return span.fromMs < span.toMs ? { ...span, cause: wasRestored ? 'restored' : 'stopped' } : undefined;
}

function store(context: Context, timeMs: number, hasStopped: boolean, gaps: Gap[]): void {
  const { db } = context;
  record(context, (announce) => {
    for (const gap of gaps) {
      addGap(db, gap);
      // One entry for each site, so that its times are in that site's zone.
      for (const { id: siteId, timeZone, isArchived } of listSites(db))
        if (!isArchived)
          appendAudit(db, { timeMs: gap.toMs, siteId, action: 'operation.gap', summary: summaryOf(gap, timeZone) });
      for (const subject of ['shifts', 'alarms'] as const) announce({ type: 'changed', subject });
    }
    writeSetting(db, SETTING, { timeMs, hasStopped, auditId: lastAuditId(db) } satisfies Heartbeat);
  });
}

/** Records the gap since the last run, and any sleep in this one. Call it only while holding the data folder's lock. */
export function keepHeartbeat(context: Context): void {
  let seen = { timeMs: context.nowMs(), computerMs: Date.now() };
  let storedMs = -Infinity;
  const unstored = [gapBeforeStart(context, seen.timeMs)].filter((gap) => gap !== undefined);

  function beat(hasStopped = false): void {
    const now = { timeMs: context.nowMs(), computerMs: Date.now() };
    // The service's clock may be one that jumps, so the computer's own must agree that the time has passed.
    if (Math.min(now.timeMs - seen.timeMs, now.computerMs - seen.computerMs) >= SHORTEST_SLEEP_MS)
      unstored.push({ fromMs: seen.timeMs, toMs: now.timeMs, cause: 'slept' });
    seen = now;
    if (!hasStopped && Math.abs(now.timeMs - storedMs) < STORE_MS) return;
    storedMs = now.timeMs;
    try {
      store(context, now.timeMs, hasStopped, unstored);
      unstored.length = 0;
    } catch (error) {
      context.log.error('The heartbeat could not be stored.', error);
    }
  }

  beat();
  repeatEvery(context, LOOK_MS, () => beat());
  context.onClose(() => beat(true));
}
