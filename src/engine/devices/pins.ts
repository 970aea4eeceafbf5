import { InputError } from '../common/inputError.ts';
import { roundTo } from '../common/numbers.ts';
import { literal, text, type Text } from '../common/text.ts';
import { isoTime, shownTime } from '../common/time.ts';
import type { Pin, Problem } from '../dispatch/problem.ts';

const SLACK = 1e-6;

export function pinError(problem: Problem, code: string, device: Text, period: number, cause: Text): InputError {
  const time = shownTime(isoTime(problem.horizon.timesMs[period], problem.site.timeZone));
  return new InputError({
    code: `pin.${code}`,
    place: text(`${device.en} at ${time}`, `${device.zh}，${time}`),
    cause,
    cure: text('Change the pin or remove it.', '请修改或删除该锁定项。'),
  });
}

/** One device's pins, by period. Where two overlap, the later one's fields win. */
export class DevicePins {
  readonly isEmpty: boolean;
  readonly #problem: Problem;
  readonly #device: string;
  readonly #pins: Pin[];

  constructor(problem: Problem, device: string) {
    this.#problem = problem;
    this.#device = device;
    this.#pins = [...(problem.held?.pins ?? []), ...(problem.pins ?? [])].filter((pin) => pin.device === device);
    this.isEmpty = this.#pins.length === 0;
  }

  at(period: number): Pick<Pin, 'kw' | 'kvar' | 'on' | 'out'> {
    const timeMs = this.#problem.horizon.timesMs[period];
    let merged: Pick<Pin, 'kw' | 'kvar' | 'on' | 'out'> = {};
    for (const { fromMs, toMs, kw = merged.kw, kvar = merged.kvar, on = merged.on, out = merged.out } of this.#pins)
      if (timeMs >= fromMs && timeMs < toMs) merged = { kw, kvar, on, out };
    return merged;
  }

  error(code: string, period: number, cause: Text): InputError {
    return pinError(this.#problem, code, literal(this.#device), period, cause);
  }

  /** `why` is a phrase that says what sets the range. */
  requireWithin(
    period: number,
    value: number | undefined,
    min: number,
    max: number,
    unit: 'kW' | 'kvar',
    why = literal(''),
  ): void {
    if (value === undefined || (value >= min - SLACK && value <= max + SLACK)) return;
    const [from, to] = [roundTo(min, 1), roundTo(max, 1)];
    const cause = text(
      `It is pinned at ${value} ${unit}, but can only give ${from} to ${to} ${unit}${why.en}.`,
      `锁定值为 ${value} ${unit}，但该设备${why.zh}只能提供 ${from} 至 ${to} ${unit}。`,
    );
    throw this.error('outOfRange', period, cause);
  }
}
