/** The integer choices, by period. */
export interface Switching {
  /** By generator. */
  on: boolean[][];
  taps: number[];
  /** By compensator. Left out, capacitor banks move freely between their steps. */
  bankKvar?: (number[] | undefined)[];
}

/** What a continuous solve takes as given. */
export interface Choices extends Switching {
  /** Leaves the ramps of switched units out, for a switching that only probes the network. */
  isProbe?: boolean;
  /** The two rules that are not convex, where a solve has broken them. Keys are from `ruleKey`. */
  isCharging?: Map<string, boolean>;
  strictRamps?: Set<string>;
}

export const ruleKey = (period: number, id: string): string => `${period} ${id}`;
