import { clamp, toWatts } from '../../common/numbers.ts';
import { text, type Text } from '../../common/text.ts';
import { clause, type PlanFacts } from '../../dispatch/explain/facts.ts';
import type { Problem } from '../../dispatch/problem.ts';
import type { DeviceDispatch } from '../kind.ts';
import { compensatorLimits } from './limits.ts';
import { whyBankStays } from './reason.ts';
import type { Compensator } from './schema.ts';

const NO_HELP = text('because more reactive power here would not help', '因为在此处增加无功没有益处');

export function compensatorDispatch(compensator: Compensator, problem: Problem): DeviceDispatch {
  const { id, stepKvar: step } = compensator;
  const isShunt = compensator.kind === 'capacitor';
  const { minKvar, maxKvar, bank } = compensatorLimits(compensator, problem);
  const noKw = minKvar.map(() => 0);
  const idle = isShunt ? text('Is switched out', '未投入') : text('Is idle', '待机');
  const whyKvar = (facts: PlanFacts, t: number): Text | undefined => bank && whyBankStays(facts, id, bank, t);
  return {
    minKw: noKw,
    maxKw: noKw,
    range: { minKvar, maxKvar, spanKvar: compensator.maxKvar - compensator.minKvar },
    bank,
    costPerKwh: 0,
    scale: { kva: Math.max(-compensator.minKvar, compensator.maxKvar), perKwh: 0 },
    formulate(program, owner, t, { kvar }) {
      const [min, max] = kvar ? [kvar[t], kvar[t]] : [minKvar[t], maxKvar[t]];
      program.add(t, owner, 'kvar', { min, max, kvar: 1, isShunt, minKind: 'minKvar', maxKind: 'maxKvar' });
    },
    rounder: () => (raw, t) => {
      const setting = step ? Math.round(raw.kvar / step) * step : raw.kvar;
      return { kw: 0, kvar: toWatts(clamp(setting, minKvar[t], maxKvar[t])) };
    },
    explain: (facts, t) => clause(idle, facts.fixed(t, id, 'kvar') ?? whyKvar(facts, t) ?? NO_HELP),
    whyKvar,
  };
}
