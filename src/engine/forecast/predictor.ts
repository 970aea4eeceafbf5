/** A method's point forecasts for one stream. */
export interface Predictor {
  /** Called after each quarter-hour that the stream takes. */
  observe(): void;
  /** The next `LEADS` quarter-hours. `spreads` is the expected size of each one's miss, up to a factor. */
  predict(spreads: number[]): number[];
}
