import { text } from '../../common/text.ts';
import { capabilityOf } from '../devices.ts';
import { fieldFault, quoted, type FieldFault, type Path } from '../fault.ts';
import type { Battery, Compensator, Generator, Site } from '../schema.ts';
import { unknownBus } from './network.ts';

const DEVICE_LISTS = ['generators', 'storage', 'flexibleLoads', 'compensators'] as const;

function* above(path: Path, value: number, limitName: string, limit: number): Iterable<FieldFault> {
  if (value > limit)
    yield conflict(path, `${value} is above ${limitName}, ${limit}.`, `${value} 高于 ${limitName}（${limit}）。`);
}

const conflict = (path: Path, en: string, zh: string): FieldFault =>
  fieldFault('conflict', path, text(en, zh), text('Correct one of them.', '请更正其中之一。'));

function* badIdsAndBuses(site: Site): Iterable<FieldFault> {
  const busIds = new Set(site.network.buses.map(({ id }) => id));
  const seen = new Set<string>();
  for (const list of DEVICE_LISTS)
    for (const [index, { id, bus }] of site[list].entries()) {
      if (seen.has(id))
        yield fieldFault(
          'duplicateId',
          [list, index, 'id'],
          text(`The device id ${quoted(id)} is a duplicate.`, `设备编号 ${quoted(id)} 重复。`),
          text('Give each device its own id.', '请为每台设备指定唯一的编号。'),
        );
      seen.add(id);
      if (!busIds.has(bus)) yield unknownBus([list, index, 'bus'], bus);
    }
}

function* generatorFaults(generator: Generator, at: Path): Iterable<FieldFault> {
  if (!generator.commitment) return;
  const { radiusKva } = capabilityOf(generator);
  const [name, limit] =
    radiusKva < generator.ratedKw ? [generator.dfig ? 'dfig' : 'ratedKva', radiusKva] : ['ratedKw', generator.ratedKw];
  yield* above([...at, 'commitment', 'minKw'], generator.commitment.minKw, name, limit);
}

function* batteryFaults({ socMin, socMax, socStart, socEnd }: Battery, at: Path): Iterable<FieldFault> {
  if (socMin > socMax) return yield* above([...at, 'socMin'], socMin, 'socMax', socMax);
  if (socStart < socMin)
    yield conflict(
      [...at, 'socStart'],
      `${socStart} is below socMin, ${socMin}.`,
      `${socStart} 低于 socMin（${socMin}）。`,
    );
  yield* above([...at, 'socStart'], socStart, 'socMax', socMax);
  if (socEnd !== undefined) yield* above([...at, 'socEnd'], socEnd, 'socMax', socMax);
}

function* compensatorFaults({ kind, minKvar, maxKvar, stepKvar }: Compensator, at: Path): Iterable<FieldFault> {
  const path = [...at, 'stepKvar'];
  if (minKvar > maxKvar) yield* above([...at, 'minKvar'], minKvar, 'maxKvar', maxKvar);
  else if (kind === 'svc') {
    if (stepKvar !== undefined)
      yield fieldFault(
        'stepOnSvc',
        path,
        text('An SVC is continuous and has no steps.', 'SVC 连续可调，没有分组容量。'),
        text('Remove stepKvar, or make the kind "capacitor".', '请删除 stepKvar，或将类型改为 "capacitor"。'),
      );
  } else if (stepKvar === undefined)
    yield fieldFault(
      'missingField',
      path,
      text('A capacitor bank needs the size of its steps.', '电容器组缺少每组容量。'),
      text('Fill it in.', '请填写。'),
    );
  else if (Math.ceil(minKvar / stepKvar - 1e-9) > Math.floor(maxKvar / stepKvar + 1e-9))
    yield conflict(
      path,
      `No whole number of ${stepKvar} kvar steps lies between minKvar and maxKvar.`,
      `minKvar 与 maxKvar 之间没有 ${stepKvar} kvar 的整数倍。`,
    );
}

export const deviceFaults = (site: Site): FieldFault[] => [
  ...badIdsAndBuses(site),
  ...site.generators.flatMap((generator, index) => [...generatorFaults(generator, ['generators', index])]),
  ...site.storage.flatMap((battery, index) => [...batteryFaults(battery, ['storage', index])]),
  ...site.compensators.flatMap((compensator, index) => [...compensatorFaults(compensator, ['compensators', index])]),
];
