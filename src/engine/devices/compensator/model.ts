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

/** A bank gives its setting times the squared voltage, so a reading may be this share away from it. */
const VOLTAGE_SHARE = 0.15;

export const hasSwitchRules = ({ maxSwitchesPerDay, costPerSwitch }: Compensator): boolean =>
  maxSwitchesPerDay !== undefined || Boolean(costPerSwitch);

/** Keeps the bank's setting, and counts its switches. */
const countSwitches =
  ({ id, stepKvar: step = 1 }: Compensator): Device['stateAfter'] =>
  (before, point, _hours, meter) => {
    const readKvar = meter?.('kvar')?.value ?? point.kvar;
    const isAsOrdered = Math.abs(readKvar - point.kvar) <= VOLTAGE_SHARE * Math.abs(point.kvar);
    const kvar = step * Math.round((isAsOrdered ? point.kvar : readKvar) / step) + 0;
    const { today, carried } = before.tallies?.[id] ?? {};
    const switches = (today?.switches ?? 0) + Number(kvar !== (carried?.kvar ?? kvar));
    return { tallies: { today: { switches }, carried: { kvar } } };
  };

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
  ...(hasSwitchRules(compensator) && {
    stateAfter: countSwitches(compensator),
    defaultOrder: (state) => ({ kw: 0, kvar: state.tallies?.[compensator.id]?.carried?.kvar ?? 0 }),
  }),
});

function* compensatorFaults(compensator: Compensator, at: Path): Iterable<FieldFault> {
  const { kind, minKvar, maxKvar, stepKvar } = compensator;
  for (const name of ['maxSwitchesPerDay', 'costPerSwitch'] as const)
    if (kind === 'svc' && compensator[name] !== undefined)
      yield fieldFault(
        'stepOnSvc',
        [...at, name],
        text('An SVC is continuous and is not switched.', '静止无功补偿器连续可调，无需投切。'),
        text(
          `Remove ${name}, or make the kind "capacitor".`,
          `请删除此项（“${name}”），或将类型改为电容器组（“capacitor”）。`,
        ),
      );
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
