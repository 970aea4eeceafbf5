import type { Site } from '../engine/site/schema.ts';
import type { DeviceKind } from './components/charts/series.ts';

export interface Device {
  id: string;
  bus: number;
  /** Also its colour in charts and its name in the common messages. */
  kind: DeviceKind;
  hasKw: boolean;
  hasKvar: boolean;
  isSwitched: boolean;
}

export function devicesOf({ generators, storage, flexibleLoads, compensators }: Site): Device[] {
  const device = ({ id, bus }: { id: string; bus: number }, kind: DeviceKind, traits?: Partial<Device>): Device => ({
    id,
    bus,
    kind,
    hasKw: true,
    hasKvar: true,
    isSwitched: false,
    ...traits,
  });
  return [
    ...generators.map((unit) => device(unit, unit.kind, { isSwitched: unit.commitment !== undefined })),
    ...storage.map((battery) => device(battery, 'storage', { hasKvar: battery.ratedKva !== undefined })),
    ...flexibleLoads.map((load) => device(load, 'flexible', { hasKvar: false })),
    ...compensators.map((compensator) => device(compensator, compensator.kind, { hasKw: false })),
  ];
}
