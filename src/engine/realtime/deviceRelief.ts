import { text, type Text } from '../common/text.ts';
import { withRole } from '../devices/index.ts';
import type { Pin, Problem } from '../dispatch/problem.ts';
import { setPointOf, TOLERANCE_KW, type Period } from '../dispatch/schedule.ts';
import { TRIFLING_MISS } from './prospect.ts';

/** What a correction mends in the `standing` periods, where that is an outage or a load's energy. */
export function deviceReliefText(problem: Problem, standing: Period[]): Text | undefined {
  const { site, horizon, pins = [] } = problem;
  const isOrdered = ({ device, fromMs, toMs }: Pin): boolean =>
    horizon.timesMs.some((timeMs, t) => {
      const { kw, kvar } = setPointOf(standing[t], device);
      return fromMs <= timeMs && timeMs < toMs && Math.hypot(kw, kvar) > TOLERANCE_KW;
    });
  if (pins.some((pin) => pin.isOutage && isOrdered(pin)))
    return text('no longer counts on what is out of service', '不再调用已退出的设备');
  if (withRole(site, 'consumer').some(({ judge }) => judge(problem, standing).missedShare > TRIFLING_MISS))
    return text('gives each load the energy that it is due, as far as it can', '可尽量使各负荷得到应有的电量');
  return undefined;
}
