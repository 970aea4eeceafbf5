import { z } from 'zod';
import { InputError } from '../../../engine/common/inputError.ts';
import { text } from '../../../engine/common/text.ts';
import { THINNING_DAYS } from '../../../engine/measurements/thinning.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import { saveThinning, thinningAfterDays } from '../../store/measurements/thin.ts';
import { record, type Context } from '../core/context.ts';

/** Null switches thinning off. */
export const afterDaysInput = z.int().min(THINNING_DAYS[0]).max(THINNING_DAYS[1]).nullable();

const lossNotAccepted = (afterDays: number): InputError =>
  new InputError({
    code: 'thinning.lossNotAccepted',
    place: text('thinning', '抽稀'),
    cause: text(
      `At every site, measurements older than ${afterDays} days would be replaced by quarter-hour values. This cannot be undone. Nothing was changed.`,
      `所有站点超过 ${afterDays} 天的量测都将被替换为每 15 分钟的值，且无法撤销。目前未作任何更改。`,
    ),
    cure: text(
      'If the raw values may be needed, export them with "feederdesk measurements", which also reads a backup. Then accept the loss: on the command line, add --accept-loss.',
      '如日后可能需要原始值，请先用“feederdesk measurements”导出（该命令也可读取备份），再确认接受损失：在命令行中加上 --accept-loss。',
    ),
  });

/** A change that gives up more raw values than before needs `acceptLoss`. */
export function setThinning(
  context: Context,
  { afterDays, acceptLoss, ...by }: Signature & { afterDays: number | null; acceptLoss?: boolean },
): void {
  const { db } = context;
  record(context, (announce) => {
    const before = thinningAfterDays(db);
    if (afterDays === before) return;
    if (afterDays !== null && afterDays < (before ?? Infinity) && !acceptLoss) throw lossNotAccepted(afterDays);
    saveThinning(db, afterDays);
    const summary =
      afterDays === null
        ? text('Switched thinning off. What was thinned stays so.', '已关闭抽稀。已抽稀的量测不会恢复。')
        : text(
            `Set thinning: measurements older than ${afterDays} days become quarter-hour values.`,
            `已设置抽稀：超过 ${afterDays} 天的量测将变为每 15 分钟的值。`,
          );
    appendAudit(db, { ...by, timeMs: context.nowMs(), action: 'records.thinning', summary });
    announce({ type: 'changed', subject: 'storage' });
  });
}
