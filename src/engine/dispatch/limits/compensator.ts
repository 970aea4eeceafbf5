import { text } from '../../common/text.ts';
import type { Compensator } from '../../site/schema.ts';
import type { Envelope } from '../envelope.ts';
import type { Problem } from '../problem.ts';
import { DevicePins } from './pins.ts';

const SLACK_STEPS = 1e-9;

/** Undefined for a continuous compensator. */
export const stepOf = ({ kind, stepKvar }: Compensator): number | undefined =>
  kind === 'capacitor' ? stepKvar : undefined;

export function compensatorEnvelope(problem: Problem, compensator: Compensator): Envelope['compensators'][number] {
  const step = stepOf(compensator);
  const min = step ? step * Math.ceil(compensator.minKvar / step - SLACK_STEPS) + 0 : compensator.minKvar;
  const max = step ? step * Math.floor(compensator.maxKvar / step + SLACK_STEPS) : compensator.maxKvar;
  const pins = new DevicePins(problem, compensator.id);
  const pinnedKvar = problem.horizon.timesMs.map((_, t) => {
    const { kw, kvar, on, out } = pins.at(t);
    if (out || on === false) return 0;
    pins.requireWithin(t, kw, 0, 0, 'kW');
    pins.requireWithin(t, kvar, min, max, 'kvar');
    if (step && kvar && Math.abs(kvar / step - Math.round(kvar / step)) > 1e-4) {
      const cause = text(`The bank moves in whole steps of ${step} kvar.`, `电容器组只能按 ${step} kvar 整级投切。`);
      throw pins.error('betweenSteps', t, cause);
    }
    return kvar;
  });
  return { minKvar: pinnedKvar.map((kvar) => kvar ?? min), maxKvar: pinnedKvar.map((kvar) => kvar ?? max) };
}
