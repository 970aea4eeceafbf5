import { text } from '../../../engine/common/text.ts';
import { devicesOf } from '../../../engine/devices/index.ts';
import type { Site } from '../../../engine/site/schema.ts';
import { appendAudit } from '../../store/audit.ts';
import { addOutage, closeOutage, listStandingOutages } from '../../store/outages.ts';
import type { Authorship } from '../../store/sites.ts';
import type { Database } from '../../store/sql.ts';

/**
 * An edit must not return a device to service by renaming it. Where one that is out has gone, its outage passes to the
 * new devices of its type: those at its bus, or else all. With none it stands, in case the device comes back.
 */
export function passOutagesOn(db: Database, siteId: number, before: Site, after: Site, by: Authorship): void {
  const [old, now] = [devicesOf(before), devicesOf(after)];
  const outages = listStandingOutages(db, siteId);
  const isOut = new Set(outages.map(({ device }) => device));
  for (const { device, fromMs, operator, note } of outages) {
    const gone = old.find(({ id }) => id === device && !now.some((one) => one.id === id));
    const alike = now.filter(({ id, type }) => type === gone?.type && !old.some((one) => one.id === id));
    const atItsBus = alike.filter(({ bus }) => bus === gone?.bus);
    const heirs = atItsBus.length ? atItsBus : alike;
    if (heirs.length) closeOutage(db, siteId, device, Math.floor(by.timeMs));
    for (const { id } of heirs.filter((heir) => !isOut.has(heir.id))) {
      isOut.add(id);
      addOutage(db, siteId, id, Math.max(fromMs, Math.floor(by.timeMs)), { operator: operator ?? undefined, note });
      const summary = text(
        `${id} takes the place of ${device}, and so is out until further notice.`,
        `${id} 取代了 ${device}，因此同样退出，另行通知前不再投运。`,
      );
      appendAudit(db, { ...by, siteId, action: 'outage.begun', summary });
    }
  }
}
