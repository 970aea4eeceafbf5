/** Time series on one regular grid. A sample holds for the step that it starts; NaN marks a missing one. */
export interface Profiles {
  startMs: number;
  stepMinutes: number;
  /** Of equal length. `price` is per kWh; the rest are per unit of nominal load or of rating. */
  columns: Record<string, Float64Array>;
  /** The UTC offset that the file gave each sample, where it gave one. */
  offsetsMinutes?: Int16Array;
}
