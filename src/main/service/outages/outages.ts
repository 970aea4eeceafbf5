import { InputError } from '../../../engine/common/inputError.ts';
import { literal, text, type Text } from '../../../engine/common/text.ts';
import { isoTime, shownTime } from '../../../engine/common/time.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import { appendAudit, type Signature } from '../../store/audit.ts';
import { addOutage, closeOutage, listStandingOutages } from '../../store/outages.ts';
import { currentSite } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';
import { record, type Context } from '../core/context.ts';
import { forgetTrip } from '../live/doubts.ts';
import { operatorOf } from '../live/operator.ts';

const refusal = (device: string, code: string, cause: Text, cure: Text): InputError =>
  new InputError({ code: `outage.${code}`, place: literal(device), cause, cure });

const isStanding = (db: Database, siteId: number, device: string): boolean =>
  listStandingOutages(db, siteId).some((outage) => outage.device === device);

export function assertInService(db: Database, siteId: number, device: string): void {
  if (!devicesOf(currentSite(db, siteId)).some(({ id }) => id === device))
    throw refusal(
      device,
      'unknownDevice',
      text('The site has no such device.', '站点中没有该设备。'),
      text('Name a device of this site.', '请指定本站点的设备。'),
    );
  if (isStanding(db, siteId, device))
    throw refusal(
      device,
      'alreadyOut',
      text('It is already out until further notice.', '该设备已退出，另行通知前不再投运。'),
      text('Nothing needs to be done.', '无需处理。'),
    );
}

function change(
  context: Context,
  siteId: number,
  action: string,
  summary: Text,
  by: Signature,
  store: () => void,
): void {
  record(context, (announce) => {
    store();
    appendAudit(context.db, { ...by, timeMs: context.nowMs(), siteId, action, summary });
    announce({ type: 'changed', subject: 'schedules', siteId });
  });
}

/** An outage is a fact and needs no approval. Every schedule that counts on the device is stale from here on. */
export function beginOutage(context: Context, siteId: number, device: string, fromMs: number, by: Signature): void {
  const { db } = context;
  const from = shownTime(isoTime(fromMs, currentSite(db, siteId).timeZone));
  const summary = text(
    `Took ${device} out from ${from}, until further notice.`,
    `${device} 自 ${from} 起退出，另行通知前不再投运。`,
  );
  change(context, siteId, 'outage.begun', summary, by, () => {
    assertInService(db, siteId, device);
    addOutage(db, siteId, device, fromMs, by);
    if (fromMs <= context.nowMs()) forgetTrip(operatorOf(context).liveOf(siteId), device);
  });
}

export function endOutage(context: Context, siteId: number, device: string, by: Signature): void {
  const { db } = context;
  change(context, siteId, 'outage.ended', text(`Returned ${device} to service.`, `${device} 已恢复投运。`), by, () => {
    if (!isStanding(db, siteId, device))
      throw refusal(
        device,
        'notOut',
        text('It is not out until further notice.', '该设备没有另行通知前有效的退出记录。'),
        text('If a pin takes it out, remove that under Dispatch.', '若由锁定项退出，请在“调度计划”页面删除该锁定项。'),
      );
    closeOutage(db, siteId, device, Math.floor(context.nowMs()));
  });
}
