import { nodeOf, type Day } from '../day.ts';
import { addBattery } from './battery.ts';
import type { Choices } from './choices.ts';
import { addGenerator } from './generator.ts';
import { addReserve, addTieLine } from './grid.ts';
import { Program, type Owner } from './program.ts';

export type Owners = Record<'generators' | 'storage' | 'flexibleLoads' | 'compensators', Owner[]>;

export function ownersOf(day: Day): Owners {
  let count = 1;
  const own = (devices: { id: string; bus: number }[]): Owner[] =>
    devices.map(({ id, bus }) => ({ index: count++, id, node: nodeOf(day, bus) }));
  const { generators, storage, flexibleLoads, compensators } = day.problem.site;
  return {
    generators: own(generators),
    storage: own(storage),
    flexibleLoads: own(flexibleLoads),
    compensators: own(compensators),
  };
}

export const suppliersOf = (owners: Owners): Owner[] => [...owners.generators, ...owners.flexibleLoads];

/** `needsReserve` says, by period, whether the reserve could bind. */
export function programOf(day: Day, choices: Choices, needsReserve: boolean[]): Program {
  const owners = ownersOf(day);
  const program = new Program(day.periods, 1 + Object.values(owners).flat().length);
  for (let t = 0; t < day.periods; t++) {
    addTieLine(program, day, t);
    owners.generators.forEach((owner, index) => addGenerator(program, day, choices, owner, index, t));
    owners.storage.forEach((owner, index) => addBattery(program, day, choices, owner, index, t));
    owners.flexibleLoads.forEach((owner, index) => addFlexibleLoad(program, day, owner, index, t));
    owners.compensators.forEach((owner, index) => addCompensator(program, day, choices, owner, index, t));
    if (needsReserve[t]) addReserve(program, day, choices, suppliersOf(owners), t);
  }
  return program;
}

function addFlexibleLoad(program: Program, day: Day, owner: Owner, index: number, t: number): void {
  const { minKw, maxKw, kvarPerKw } = day.envelope.flexibleLoads[index];
  const cost = day.problem.site.flexibleLoads[index].compensationPerKwh * day.hours;
  program.add(t, owner, 'kw', { min: minKw[t], max: maxKw[t], cost, kw: 1, kvar: kvarPerKw, maxKind: 'maxOutput' });
}

function addCompensator(program: Program, day: Day, choices: Choices, owner: Owner, index: number, t: number): void {
  const { minKvar, maxKvar } = day.envelope.compensators[index];
  const setKvar = choices.bankKvar?.[index]?.[t];
  program.add(t, owner, 'kvar', {
    min: setKvar ?? minKvar[t],
    max: setKvar ?? maxKvar[t],
    kvar: 1,
    isShunt: day.problem.site.compensators[index].kind === 'capacitor',
    minKind: 'minKvar',
    maxKind: 'maxKvar',
  });
}
