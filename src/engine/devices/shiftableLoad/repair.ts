import { clamp, sum, toWatts } from '../../common/numbers.ts';
import type { SetPoint } from '../../dispatch/schedule.ts';
import { Trajectory } from '../trajectory.ts';
import type { Need } from './needs.ts';

/** A solver's remainder of less than this is drawn with the next period's energy instead. */
const IDLE_KW = 0.01;
/** With less to spare than this, a window has one way to be served. */
const LEAST_CHOICE_KW = 1e-3;

/** A period in a window. Energy is counted in kW for one period. */
export interface Draw {
  /** The place of its `Need`, and that one's target. */
  need: number;
  totalKw: number;
  leastKw: number;
  mostKw: number;
  /** The sums of those two over the window's later periods. */
  leastAfterKw: number;
  mostAfterKw: number;
}

/** By period, and undefined outside the windows. Each range is narrowed to what leaves the target within reach. */
export function drawsOf(needs: Need[], periods: number, hours: number): (Draw | undefined)[] {
  const draws = new Array<Draw | undefined>(periods).fill(undefined);
  needs.forEach(({ slots, targetKwh }, need) => {
    const totalKw = targetKwh / hours;
    const freeKw = totalKw - sum(slots.map(({ leastKw }) => leastKw));
    const spareKw = sum(slots.map(({ mostKw }) => mostKw)) - totalKw;
    const hasOneChoice = slots.filter(({ leastKw, mostKw }) => leastKw < mostKw).length === 1;
    let [leastAfterKw, mostAfterKw] = [0, 0];
    for (const slot of slots.toReversed()) {
      let { leastKw, mostKw } = slot;
      if (spareKw < LEAST_CHOICE_KW) leastKw = mostKw;
      else if (freeKw < LEAST_CHOICE_KW) mostKw = leastKw;
      else if (hasOneChoice && leastKw < mostKw) leastKw = mostKw = leastKw + freeKw;
      draws[slot.t] = { need, totalKw, leastKw, mostKw, leastAfterKw, mostAfterKw };
      leastAfterKw += leastKw;
      mostAfterKw += mostKw;
    }
  });
  return draws;
}

/** The draw nearest to the wanted one, after `drawnKw` in the window so far, from which its target is still met. */
function nearestKw(draw: Draw, drawnKw: number, wantedKw: number): number {
  const leftKw = draw.totalKw - drawnKw;
  return clamp(clamp(wantedKw, leftKw - draw.mostAfterKw, leftKw - draw.leastAfterKw), draw.leastKw, draw.mostKw);
}

/** The share is linear in the draw, so that equal and opposite steps move energy between periods. */
export class ShiftableTrajectory extends Trajectory {
  readonly #draws: (Draw | undefined)[];
  readonly #drawnKw: Float64Array;

  constructor(range: { minKw: number[]; maxKw: number[] }, draws: (Draw | undefined)[], needs: number) {
    super(range);
    this.#draws = draws;
    this.#drawnKw = new Float64Array(needs);
  }

  override restart(): void {
    this.#drawnKw.fill(0);
  }

  override propose(t: number, share: number): number {
    const draw = this.#draws[t];
    if (!draw) return super.propose(t, share, true);
    const spanKw = draw.mostKw - draw.leastKw;
    const wantedKw = draw.mostKw - share * spanKw;
    const kw = nearestKw(draw, this.#drawnKw[draw.need], wantedKw);
    this.#drawnKw[draw.need] += kw;
    this.kw = 0 - kw;
    return kw === wantedKw || !spanKw ? share : (draw.mostKw - kw) / spanKw;
  }
}

/** Each period makes good the rounding before it, so that a window's energy is exact. */
export function shiftableRounder(strayKw: number[], draws: (Draw | undefined)[], needs: number) {
  const [askedKw, drawnKw] = [new Float64Array(needs), new Float64Array(needs)];
  return (raw: SetPoint, t: number): SetPoint => {
    const draw = draws[t];
    if (!draw) return { kw: strayKw[t], kvar: 0 };
    const { need } = draw;
    askedKw[need] += nearestKw(draw, askedKw[need], -raw.kw);
    const wantedKw = askedKw[need] - drawnKw[need];
    const snappedKw = wantedKw < IDLE_KW ? 0 : wantedKw > draw.mostKw - IDLE_KW ? draw.mostKw : wantedKw;
    const kw = toWatts(nearestKw(draw, drawnKw[need], snappedKw));
    drawnKw[need] += kw;
    return { kw: 0 - kw, kvar: 0 };
  };
}
