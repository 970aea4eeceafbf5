import type { SetPoint } from '../dispatch/schedule.ts';
import type { Bus, DeviceList, DeviceLists, DeviceSpecs } from '../site/schema.ts';
import { batteryAudit } from './battery/audit.ts';
import { compensatorAudit } from './compensator/audit.ts';
import { flexibleLoadAudit } from './flexibleLoad/audit.ts';
import { generatorAudit } from './generator/audit.ts';
import type { Audit, Ledger } from './ledger.ts';
import { shiftableLoadAudit } from './shiftableLoad/audit.ts';
import { auditTap } from './tapChanger/audit.ts';

/** The verifier's own list of the kinds. It is apart from `index.ts` so that it can reach none of the solvers' code. */
const AUDITS: { [List in DeviceList]: Audit<DeviceSpecs[List]> } = {
  generators: generatorAudit,
  storage: batteryAudit,
  flexibleLoads: flexibleLoadAudit,
  shiftableLoads: shiftableLoadAudit,
  compensators: compensatorAudit,
};

const LISTS = Object.keys(AUDITS) as DeviceList[];

export function auditDevices(ledger: Ledger): void {
  const site: DeviceLists = ledger.problem.site;
  LISTS.forEach(<List extends DeviceList>(list: List) => AUDITS[list].check(site[list] ?? [], ledger));
  auditTap(ledger);
}

export interface Injector {
  id: string;
  bus: number;
  inject: (point: SetPoint, bus: Bus) => SetPoint & { shuntKvar?: number };
}

export const injectorsOf = (site: DeviceLists): Injector[] =>
  LISTS.flatMap(<List extends DeviceList>(list: List) =>
    (site[list] ?? []).map((spec): Injector => ({
      id: spec.id,
      bus: spec.bus,
      inject: (point, bus) => AUDITS[list].injection?.(spec, point, bus) ?? point,
    })),
  );
