/** What a series usually is at each point of a repeating cycle, such as a day or a week. */
export class Habit {
  private readonly means: Float64Array;
  private readonly counts: Float64Array;
  private readonly memoryCycles: number;

  constructor(quarters: number, memoryCycles: number) {
    this.means = new Float64Array(quarters);
    this.counts = new Float64Array(quarters);
    this.memoryCycles = memoryCycles;
  }

  add(clock: number, value: number): void {
    const slot = clock % this.means.length;
    this.means[slot] += (value - this.means[slot]) / Math.min(++this.counts[slot], this.memoryCycles);
  }

  /** Zero where nothing has been seen yet. */
  at(clock: number): number {
    return this.means[clock % this.means.length];
  }

  /** The sum over `count` quarter-hours from `clock`. */
  sum(clock: number, count: number): number {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += this.at(clock + i);
    return sum;
  }
}
