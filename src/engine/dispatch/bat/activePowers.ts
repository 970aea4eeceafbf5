import type { Trajectory } from '../../devices/trajectory.ts';
import type { Candidate } from './chaoticSearch.ts';
import type { SearchState } from './state.ts';

/** A device with a P to choose. `d` is its place among all devices, and `switchRow` is −1 unless it is switched. */
export type DeviceRow = { d: number; switchRow: number; costPerKwh: number; path: Trajectory };

/**
 * Reads a bat's position as active powers that keep every device's own rules. There is a row of switches for each
 * switched unit, then a row for each device with a P, from its least at 0 to its most at 1.
 */
export class ActivePowers {
  readonly rows: DeviceRow[] = [];
  switchRows = 0;

  readonly #state: SearchState;

  constructor(state: SearchState) {
    this.#state = state;
    state.envelope.devices.forEach(({ trajectory, isSwitched, costPerKwh }, d) => {
      if (trajectory)
        this.rows.push({ d, switchRow: isSwitched ? this.switchRows++ : -1, costPerKwh, path: trajectory() });
    });
  }

  /** Each row of a position, as often as it is worth trying. A renewable unit mostly stays at its most. */
  rowsToTry(): number[] {
    const { devices } = this.#state.envelope;
    const ofPowers = this.rows.flatMap(({ d }, row) =>
      new Array<number>(devices[d].renewable ? 1 : 4).fill(this.switchRows + row),
    );
    return [...new Array<number>(this.switchRows).keys(), ...ofPowers];
  }

  /** Writes the next period into the state. A position may be moved to what its device could follow. */
  advance({ position, isOn }: Candidate, t: number): void {
    const state = this.#state;
    const { periods } = state;
    for (let row = 0, k = this.switchRows * periods + t; row < this.rows.length; row++, k += periods) {
      const { d, switchRow, path } = this.rows[row];
      position[k] = path.propose(t, position[k], switchRow < 0 || isOn[switchRow * periods + t] === 1);
      state.isOn[t][d] = path.isOn ? 1 : 0;
      state.kw[t][d] = path.kw;
    }
  }

  /** Moves a position to the outputs that curtailment has left in the state. */
  keepOutputs({ position }: Candidate): void {
    const { periods, envelope, kw, isOn } = this.#state;
    this.rows.forEach(({ d, path }, row) => {
      const { minKw, maxKw } = envelope.devices[d];
      for (let t = 0; t < periods; t++)
        if (path.canCurtail && isOn[t][d] && maxKw[t] > minKw[t])
          position[(this.switchRows + row) * periods + t] = (kw[t][d] - minKw[t]) / (maxKw[t] - minKw[t]);
    });
  }
}
