import { clamp, clampRounded } from '../../common/numbers.ts';
import { text } from '../../common/text.ts';
import { conflict, fieldFault, ifAbove, type FieldFault, type Path } from '../../site/fault.ts';
import type { Device } from '../kind.ts';
import { compensatorQueries } from './queries.ts';
import type { Compensator } from './schema.ts';

const kvarRangeOf = ({ minKvar, maxKvar }: Compensator): [number, number] => [
  Math.min(0, minKvar),
  Math.max(0, maxKvar),
];

export const compensatorModel = (compensator: Compensator): Device => ({
  id: compensator.id,
  bus: compensator.bus,
  type: compensator.kind,
  hasKw: false,
  hasKvar: true,
  exported: ['kvar'],
  stepKvar: compensator.stepKvar,
  neutralKvar: clamp(0, compensator.minKvar, compensator.maxKvar),
  reach: { kw: [0, 0], kvar: kvarRangeOf(compensator) },
  faults: (at) => compensatorFaults(compensator, at),
  queries: (at, scale) => compensatorQueries(compensator, at, scale),
  follow: ({ kvar }) => ({ kw: 0, kvar: clampRounded(kvar, ...kvarRangeOf(compensator)) }),
});

function* compensatorFaults({ kind, minKvar, maxKvar, stepKvar }: Compensator, at: Path): Iterable<FieldFault> {
  const path = [...at, 'stepKvar'];
  if (minKvar > maxKvar) yield* ifAbove([...at, 'minKvar'], minKvar, 'maxKvar', maxKvar);
  else if (kind === 'svc') {
    if (stepKvar !== undefined)
      yield fieldFault(
        'stepOnSvc',
        path,
        text('An SVC is continuous and has no steps.', '静止无功补偿器连续可调，没有每组容量。'),
        text(
          'Remove stepKvar, or make the kind "capacitor".',
          '请删除每组容量（“stepKvar”），或将类型改为电容器组（“capacitor”）。',
        ),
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
      `最小无功（“minKvar”）与最大无功（“maxKvar”）之间没有 ${stepKvar} kvar 的整数倍。`,
    );
}
