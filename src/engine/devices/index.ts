import type { Problem, Tally } from '../dispatch/problem.ts';
import type { DeviceList, DeviceLists, DeviceSpecs } from '../site/schema.ts';
import { batteryDispatch } from './battery/dispatch.ts';
import { batteryForm } from './battery/form.ts';
import { batteryModel } from './battery/model.ts';
import { compensatorDispatch } from './compensator/dispatch.ts';
import { compensatorForm } from './compensator/form.ts';
import { compensatorModel } from './compensator/model.ts';
import { flexibleLoadDispatch } from './flexibleLoad/dispatch.ts';
import { flexibleLoadForm } from './flexibleLoad/form.ts';
import { flexibleLoadModel } from './flexibleLoad/model.ts';
import { generatorDispatch } from './generator/dispatch.ts';
import { generatorForm } from './generator/form.ts';
import { generatorModel } from './generator/model.ts';
import type { Device, DeviceDispatch, DeviceKind, DeviceState } from './kind.ts';
import { shiftableLoadDispatch } from './shiftableLoad/dispatch.ts';
import { shiftableLoadForm } from './shiftableLoad/form.ts';
import { shiftableLoadModel } from './shiftableLoad/model.ts';

/** For a kind whose devices share no limit. */
const each =
  <Spec>(dispatch: (spec: Spec, problem: Problem) => DeviceDispatch) =>
  (specs: Spec[], problem: Problem) =>
    specs.map((spec) => dispatch(spec, problem));

/** The kinds, in the order in which devices are solved and shown. The keys come from the site's schema. */
export const KINDS: { [List in DeviceList]: DeviceKind<DeviceSpecs[List]> } = {
  generators: { model: generatorModel, dispatch: each(generatorDispatch), form: generatorForm },
  storage: { model: batteryModel, dispatch: each(batteryDispatch), form: batteryForm },
  flexibleLoads: { model: flexibleLoadModel, dispatch: flexibleLoadDispatch, form: flexibleLoadForm },
  shiftableLoads: { model: shiftableLoadModel, dispatch: each(shiftableLoadDispatch), form: shiftableLoadForm },
  compensators: { model: compensatorModel, dispatch: each(compensatorDispatch), form: compensatorForm },
};

export const DEVICE_LISTS = Object.keys(KINDS) as DeviceList[];

export const devicesIn = <List extends DeviceList>(site: DeviceLists, list: List): Device[] =>
  (site[list] ?? []).map((spec) => KINDS[list].model(spec));

export const devicesOf = (site: DeviceLists): Device[] => DEVICE_LISTS.flatMap((list) => devicesIn(site, list));

export const ratingOf = ({ reach }: Device, axis: 'kw' | 'kvar'): number => Math.max(...reach[axis].map(Math.abs));

export const sizeKvaOf = (device: Device): number => Math.max(ratingOf(device, 'kw'), ratingOf(device, 'kvar'));

export const withRole = <Role extends 'renewable' | 'store' | 'sheddable' | 'consumer'>(
  site: DeviceLists,
  role: Role,
): NonNullable<Device[Role]>[] =>
  devicesOf(site)
    .map((device) => device[role])
    .filter((part) => part !== undefined);

export function dispatchedIn<List extends DeviceList>(problem: Problem, list: List): (Device & DeviceDispatch)[] {
  const site: DeviceLists = problem.site;
  const limits = KINDS[list].dispatch(site[list] ?? [], problem);
  return devicesIn(site, list).map((device, i) => Object.assign(device, limits[i]));
}

/** Gathers each device's state into maps by id, as a `StartState` and an `EndState` have them. */
export function statesOf<Unit>(
  devices: Device[],
  stateOf: (device: Device) => DeviceState<Unit> | undefined,
): { soc: Record<string, number>; units: Record<string, Unit>; tallies?: Record<string, Tally> } {
  const states: ReturnType<typeof statesOf<Unit>> = { soc: {}, units: {} };
  for (const device of devices) {
    const { soc, units, tallies } = stateOf(device) ?? {};
    if (soc !== undefined) states.soc[device.id] = soc;
    if (units) states.units[device.id] = units;
    if (tallies) (states.tallies ??= {})[device.id] = tallies;
  }
  return states;
}
