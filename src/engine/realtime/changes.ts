import { roundTo } from '../common/numbers.ts';
import type { Period } from '../dispatch/schedule.ts';
import type { Change } from './decision.ts';

/** A smaller move is not worth an operator's attention. */
const NOTICED_KW = 1;

/** The set points that differ between two plans of the same quarter-hours: switching first, then by size. */
export function changesBetween(before: Period[], after: Period[]): Change[] {
  const changes: Change[] = [];
  const compare = (device: string, quantity: Change['quantity'], valueIn: (period: Period) => number): void => {
    const moves = after.map((period, t) => Math.abs(valueIn(period) - valueIn(before[t])));
    const periods = moves.filter((move) => move >= NOTICED_KW).length;
    if (!periods) return;
    const t = moves.indexOf(Math.max(...moves));
    const [from, to] = [before[t], after[t]].map((period) => roundTo(valueIn(period), 1));
    changes.push({ device, quantity, time: after[t].time, from, to, periods });
  };
  compare('grid', 'tap', ({ tap }) => tap);
  for (const id in after[0].devices) {
    compare(id, 'on', ({ devices }) => Number(devices[id].on ?? true));
    compare(id, 'kw', ({ devices }) => devices[id].kw);
    compare(id, 'kvar', ({ devices }) => devices[id].kvar);
  }
  const isSwitching = ({ quantity }: Change): number => Number(quantity === 'on' || quantity === 'tap');
  const size = ({ from, to }: Change): number => Math.abs(to - from);
  return changes.sort((a, b) => isSwitching(b) - isSwitching(a) || size(b) - size(a));
}
